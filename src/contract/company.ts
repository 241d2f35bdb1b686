// The `/api/secrets` interface. It follows its own specification, so its names and shapes differ from `/api/v1`.
import { z } from 'zod';
import type { ErrorCode } from './errors.ts';
import { LIMITS } from './limits.ts';
import { exactText, futureMoment, id, moment, text, timestamp } from './primitives.ts';
import { passphrase } from './secrets.ts';
import { characterCount } from './text.ts';

export const SLUG_PATTERN = /^[a-zA-Z0-9_-]+$/;
const EMPTY = 'should not be empty';

const slug = z
  .string({ error: (issue) => (issue.input === undefined ? EMPTY : 'must be a string') })
  .trim()
  .min(1, EMPTY)
  .max(LIMITS.title, `must be at most ${LIMITS.title} characters`)
  .regex(SLUG_PATTERN, `must match pattern ${SLUG_PATTERN.source}`);

const value = z
  .string({ error: (issue) => (issue.input === undefined ? EMPTY : 'must be a string') })
  .min(1, EMPTY)
  .pipe(
    exactText.refine(
      (entry) => characterCount(entry) <= LIMITS.companyValue,
      `must be at most ${LIMITS.companyValue} characters`,
    ),
  );

const protection = {
  masterEncryption: z.boolean().nullish().describe('Protects the value with a passphrase'),
  masterPassword: passphrase
    .nullish()
    .describe('The passphrase to set, of 8 characters or more. Ignored if masterEncryption is false'),
};

/** ISO 8601 lets a time go without an offset, as a form's date field sends it. It is read as UTC. */
const assumeUtc = (input: unknown): unknown =>
  typeof input === 'string'
    ? input.replace(
        /(T\d\d:\d\d)(:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?$/,
        (_, time, seconds = ':00', offset = 'Z') => `${time}${seconds}${offset}`,
      )
    : input;

export const createCompanySecretInput = z
  .object({ slug, value, expiresAt: z.preprocess(assumeUtc, futureMoment).nullish(), ...protection })
  .meta({ example: { slug: 'billing-api-key', value: 'example-only', expiresAt: '2030-12-31T23:59:59Z' } });
export type CreateCompanySecretInput = z.output<typeof createCompanySecretInput>;

/** Keys left out stay as they are. The current passphrase travels in the `masterpwd` header. */
export const updateCompanySecretInput = z
  .object({ value: value.optional(), expiresAt: z.preprocess(assumeUtc, moment).nullish(), ...protection })
  .meta({ example: { value: 'rotated', expiresAt: '2031-12-31T23:59:59Z' } });
export type UpdateCompanySecretInput = z.output<typeof updateCompanySecretInput>;

function paging(limit: number): z.ZodObject<Record<'page' | 'limit', z.ZodDefault<z.ZodCoercedNumber>>> {
  return z.object({
    page: z.coerce.number().int().min(1).max(500_000).default(1),
    limit: z.coerce.number().int().min(1).max(LIMITS.pageMax).default(limit),
  });
}

export const companyListQuery = paging(20).extend({
  search: text(LIMITS.query).optional().describe('Part of a slug'),
});
export type CompanyListQuery = z.output<typeof companyListQuery>;

export const companyReadQuery = z.object({
  intent: z.enum(['view', 'copy']).default('view').describe('Recorded in the audit log'),
});

export const COMPANY_ACTIONS = ['create', 'view', 'copy', 'update', 'delete'] as const;
export type CompanyAction = (typeof COMPANY_ACTIONS)[number];

export const companyAuditQuery = paging(50).extend({
  action: z.enum(COMPANY_ACTIONS).optional(),
  from: moment.optional(),
  to: moment.optional(),
});
export type CompanyAuditQuery = z.output<typeof companyAuditQuery>;

const person = z.object({ id, email: z.string().nullable(), name: z.string().nullable() });

/** Also the reply of `GET /api/secrets/{slug}/metadata`, which opens nothing. */
export const companySecret = z.object({
  id,
  slug: z.string(),
  createdAt: timestamp,
  updatedAt: timestamp,
  lastAccessedAt: timestamp.nullable(),
  expiresAt: timestamp.nullable(),
  masterEncryption: z.boolean(),
  companyId: id,
  createdBy: person.nullable(),
});
export type CompanySecret = z.output<typeof companySecret>;

export const openedCompanySecret = companySecret.extend({ value: z.string() });
export type OpenedCompanySecret = z.output<typeof openedCompanySecret>;

export const companyAuditEntry = z.object({
  id,
  action: z.enum(COMPANY_ACTIONS),
  slug: z.string(),
  user: person.nullable(),
  accessedAt: timestamp,
  ipAddress: z.string().nullable(),
  userAgent: z.string().nullable(),
  success: z.boolean(),
  errorMessage: z.string().nullable(),
  count: z.int().describe('Repeated failures are one entry'),
});
export type CompanyAuditEntry = z.output<typeof companyAuditEntry>;

export interface CompanyPage<Item> {
  data: Item[];
  pagination: { total: number; page: number; limit: number; totalPages: number };
}

export function companyPageOf<Item extends z.ZodType>(item: Item): z.ZodType<CompanyPage<z.output<Item>>> {
  return z.object({
    data: z.array(item),
    pagination: z.object({ total: z.int(), page: z.int(), limit: z.int(), totalPages: z.int() }),
  });
}

export const companyError = z
  .object({ statusCode: z.int(), message: z.union([z.string(), z.array(z.string())]), error: z.string() })
  .meta({
    id: 'CompanyError',
    example: { statusCode: 404, message: 'Secret not found', error: 'Not Found' },
  });
export type CompanyError = z.output<typeof companyError>;

/** The wording that this interface's specification gives to failures. */
export const COMPANY_FAILURES: Partial<Record<ErrorCode, string>> = {
  unauthorized: 'Unauthorized',
  forbidden: "You don't have permission to access this secret",
  insufficient_scope: "You don't have permission to access this secret",
  passphrase_required: 'Master password required',
  passphrase_invalid: 'Invalid master password',
  secret_not_found: 'Secret not found',
  secret_expired: 'Secret has expired',
};
