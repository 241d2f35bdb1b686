import { z } from 'zod';
import { validationError, type ApiError, type FieldProblem } from './errors.ts';
import { LIMITS } from './limits.ts';
import { characterCount } from './text.ts';

const UNPAIRED = 'contains an unpaired surrogate, which cannot be stored exactly';

/** Any text that UTF-8 can carry, NUL included. */
export const exactText = z.string().refine((text) => text.isWellFormed(), UNPAIRED);

function bounded(base: z.ZodString, max: number): z.ZodString {
  return base
    .refine((text) => text.isWellFormed(), UNPAIRED)
    .refine((text) => !text.includes('\0'), 'must not contain the NUL character')
    .refine(
      (text) => text.length <= max || (text.length <= 2 * max && characterCount(text) <= max),
      `must be at most ${max} characters`,
    )
    .meta({ maxLength: max });
}

/** Free text, kept as sent. */
export function text(max: number): z.ZodString {
  return bounded(z.string(), max);
}

export function trimmedText(max: number): z.ZodString {
  return bounded(z.string().trim(), max);
}

/** A name: trimmed, and not empty. */
export function label(max: number): z.ZodString {
  return bounded(z.string().trim().min(1, 'must not be empty'), max);
}

export const UUID_PATTERN = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
export const id = z.guid().toLowerCase();

/** A moment in a reply: ISO 8601 in UTC. */
export const timestamp = z.string().meta({ format: 'date-time', example: '2026-03-14T09:26:53.000Z' });

/** A moment in a request: ISO 8601 with an offset, or a date, which means midnight UTC. */
export const moment = z
  .union([z.iso.datetime({ offset: true }), z.iso.date()], 'must be an ISO 8601 date or time with an offset')
  .refine((value) => {
    const year = new Date(value).getUTCFullYear();
    return year >= 1601 && year <= 9999;
  }, 'must be between the years 1601 and 9999');

export const futureMoment = moment.refine((value) => Date.parse(value) > Date.now(), 'must be in the future');

/** A boolean in a query string, or in JSON. */
export const flag = z.union([z.boolean(), z.stringbool()], 'must be true or false');

export const pageQuery = z.object({
  offset: z.coerce.number().int().min(0).max(LIMITS.offset).default(0).describe('How many items to skip'),
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .max(LIMITS.pageMax)
    .default(LIMITS.pageDefault)
    .describe('How many items to return'),
});
export type PageQuery = z.output<typeof pageQuery>;

export interface Page<Item> extends PageQuery {
  items: Item[];
  total: number;
}

export function pageOf<Item extends z.ZodType>(item: Item): z.ZodType<Page<z.output<Item>>> {
  return z.object({ items: z.array(item), total: z.int(), offset: z.int(), limit: z.int() });
}

/** An unknown key is named only if it looks like one: a caller may have put a value there by mistake. */
const looksLikeKey = (key: string): boolean => /^[a-z][a-zA-Z_]{0,30}$/.test(key);

export function problemsOf(issues: readonly z.core.$ZodIssue[], prefix: PropertyKey[] = []): FieldProblem[] {
  return issues.flatMap((issue) => {
    const path = [...prefix, ...issue.path].map(String);
    if (issue.code !== 'unrecognized_keys') return [{ path: path.join('.'), message: issue.message }];
    return issue.keys.map((key) => ({
      path: [...path, looksLikeKey(key) ? key : '?'].join('.'),
      message: 'is not a known key',
    }));
  });
}

export function toValidationError(error: z.ZodError, prefix: PropertyKey[] = []): ApiError {
  return validationError(problemsOf(error.issues, prefix));
}

export function parseOrRefuse<Output>(
  schema: z.ZodType<Output>,
  input: unknown,
  prefix?: PropertyKey[],
): Output {
  const result = schema.safeParse(input);
  if (!result.success) throw toValidationError(result.error, prefix);
  return result.data;
}
