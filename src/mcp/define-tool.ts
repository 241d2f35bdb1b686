import type { Tool as Listing } from '@modelcontextprotocol/server';
import { z } from 'zod';
import { parseOrRefuse } from '../contract/primitives.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';

export interface Tool {
  listing: Listing;
  run(core: Core, caller: Caller, input: Record<string, unknown>): Promise<object>;
}

interface Definition<Input> extends Pick<Listing, 'name' | 'title' | 'description' | 'annotations'> {
  input: z.ZodType<Input>;
  /** Keys of `input` to leave out of the listing. */
  unlisted?: string[];
  run(core: Core, caller: Caller, input: Input): Promise<object>;
}

/** A plain object schema with no `$ref` and no dialect, which is what every client accepts. */
function listedSchema(input: z.ZodType, unlisted: string[]): Listing['inputSchema'] {
  const { properties = {}, required } = z.toJSONSchema(input, {
    io: 'input',
    override({ jsonSchema }) {
      delete jsonSchema.example;
      // The patterns of dates are long, and cost a model more than they tell it.
      if (jsonSchema.format) delete jsonSchema.pattern;
    },
  });
  const listed = Object.entries(properties).filter(([key]) => !unlisted.includes(key));
  return {
    type: 'object',
    properties: Object.fromEntries(listed) as Listing['inputSchema']['properties'],
    required,
  };
}

/** Models often send null for an argument that they mean to leave out. Where null has a meaning, it stays. */
function withoutIdleNulls(input: z.ZodType, args: Record<string, unknown>): Record<string, unknown> {
  const shape: Record<string, z.ZodType> = input instanceof z.ZodObject ? input.shape : {};
  const meansSomething = (key: string): boolean =>
    Object.hasOwn(shape, key) && shape[key]?.safeParse(null).data === null;
  return Object.fromEntries(
    Object.entries(args).filter(([key, value]) => value !== null || meansSomething(key)),
  );
}

export function defineTool<Input>({ input, unlisted = [], run, ...listing }: Definition<Input>): Tool {
  return {
    listing: { ...listing, inputSchema: listedSchema(input, unlisted) },
    run: (core, caller, args) => run(core, caller, parseOrRefuse(input, withoutIdleNulls(input, args))),
  };
}
