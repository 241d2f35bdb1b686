import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { ERROR_STATUS, type ErrorCode } from '../contract/errors.ts';
import { UUID_PATTERN } from '../contract/primitives.ts';

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

export const errorEnvelope = z
  .object({
    error: z.object({
      code: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]),
      message: z.string(),
      details: z.record(z.string(), z.unknown()),
    }),
  })
  .meta({
    id: 'Error',
    description: 'Every failure has this shape',
    example: { error: { code: 'secret_not_found', message: 'Secret not found', details: {} } },
  });

/** Spread into a route's `response`. */
export const failures = { '4xx': errorEnvelope, '5xx': errorEnvelope };

export const noContent = { 204: z.undefined().describe('Done'), ...failures };

/** No row has this id, so a malformed one gets the same 404 as an unknown one. */
const NO_SUCH_ID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';

export const pathId = z
  .string()
  .overwrite((value) => (UUID_PATTERN.test(value) ? value.toLowerCase() : NO_SUCH_ID))
  .meta({ format: 'uuid' });

export const byId = z.object({ id: pathId });
