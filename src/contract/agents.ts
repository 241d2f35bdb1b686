import { z } from 'zod';
import { HEADER_NAME } from './bindings.ts';
import { LIMITS } from './limits.ts';
import { exactText, id, label, pageQuery, text, timestamp } from './primitives.ts';
import { fieldList, fieldName, metadataInput, passphrase } from './secrets.ts';
import { byteLength } from './text.ts';
import { APPROVAL_KINDS } from './vocabulary.ts';

/** `POST /api/v1/secrets/{id}/use`. */
export const useInput = z
  .strictObject({
    method: label(20).toUpperCase().default('GET'),
    url: label(LIMITS.useUrl).describe('Must match one of the secret’s bindings'),
    headers: z
      .record(z.string(), z.string().max(8192))
      .refine(
        (headers) => Object.keys(headers).length <= LIMITS.useHeaders,
        `at most ${LIMITS.useHeaders} headers`,
      )
      .refine(
        (headers) =>
          Object.entries(headers).every(
            ([name, value]) => HEADER_NAME.test(name) && /^[\t -~]*$/.test(value),
          ),
        'names and values must be printable ASCII on one line',
      )
      .optional(),
    body: exactText
      .refine(
        (body) => byteLength(body) <= LIMITS.useRequestBytes,
        `must be at most ${LIMITS.useRequestBytes} bytes`,
      )
      .optional()
      .describe('Sent as written. Nothing is substituted into it'),
    passphrase: passphrase.optional(),
  })
  .meta({ example: { method: 'GET', url: 'https://api.example.com/v1/account' } });
export type UseInput = z.output<typeof useInput>;

export const useResult = z
  .object({
    status: z.int(),
    headers: z.record(z.string(), z.string()),
    body: z.string(),
    body_encoding: z.enum(['utf-8', 'base64']).describe('`base64` when the reply is not text'),
  })
  .meta({
    example: {
      status: 200,
      headers: { 'content-type': 'application/json' },
      body: '{}',
      body_encoding: 'utf-8',
    },
  });
export type UseResult = z.output<typeof useResult>;

/** `POST /api/v1/secrets/{id}/totp`. */
export const totpInput = z
  .strictObject({
    field: fieldName.optional().describe('Needed only if the secret has several TOTP fields'),
    reason: text(LIMITS.reason).optional(),
    passphrase: passphrase.optional(),
  })
  .meta({ example: { field: 'totp' } });
export type TotpInput = z.output<typeof totpInput>;

export const totpCode = z
  .object({ field: z.string(), code: z.string(), period: z.int(), expires_in: z.int().describe('Seconds') })
  .meta({ example: { field: 'totp', code: '287082', period: 30, expires_in: 12 } });
export type TotpCode = z.output<typeof totpCode>;

const asker = z.object({ id, name: z.string() });

export const APPROVAL_STATUSES = ['pending', 'approved', 'denied', 'used', 'expired'] as const;

/** `GET /api/v1/approvals[/{id}]`. The link given to the agent is `PUBLIC_URL/approvals/{id}`. */
export const approval = z.object({
  id,
  status: z.enum(APPROVAL_STATUSES),
  kind: z
    .enum(APPROVAL_KINDS)
    .describe('To see the values, to get a TOTP code, or to store them unprotected'),
  token: asker,
  secret: z.object({ id, title: z.string() }),
  fields: z.array(z.string()),
  version_number: z.int().nullable().describe('Set when an old version is asked for'),
  reason: z.string().nullable().describe('The agent’s own words'),
  once: z.boolean(),
  created_at: timestamp,
  expires_at: timestamp.describe('When the request lapses or, once approved, the approval'),
});
export type Approval = z.output<typeof approval>;

export const approvalsQuery = pageQuery.extend({ status: z.enum(APPROVAL_STATUSES).optional() });
export type ApprovalsQuery = z.output<typeof approvalsQuery>;

/** `POST /api/v1/approvals/{id}/approve`. `…/deny` refuses a request, or withdraws an approval. */
export const approveInput = z
  .strictObject({
    minutes: z.int().min(1).max(LIMITS.approvalMinutes).optional().describe('For this long. Default: once'),
  })
  .meta({ example: { minutes: 60 } });
export type ApproveInput = z.output<typeof approveInput>;

/** `POST /api/v1/secret-requests`. */
export const secretRequestInput = z
  .strictObject({
    title: metadataInput.title,
    purpose: metadataInput.purpose.optional(),
    category: metadataInput.category.optional(),
    tags: metadataInput.tags.optional(),
    fields: fieldList(
      z.preprocess(
        (entry) => (typeof entry === 'string' ? { name: entry } : entry),
        z.strictObject({ name: fieldName, encrypted: z.boolean().default(true) }),
      ),
    )
      .min(1)
      .default([{ name: 'value', encrypted: true }])
      .describe('The fields that the owner should fill in'),
    reason: text(LIMITS.reason).optional().describe('Shown to the owner'),
  })
  .meta({
    example: { title: 'Payments sandbox', fields: [{ name: 'api_key' }], reason: 'To run the billing tests' },
  });
export type SecretRequestInput = z.output<typeof secretRequestInput>;

export const REQUEST_STATUSES = ['pending', 'fulfilled', 'declined', 'expired'] as const;

/**
 * `GET /api/v1/secret-requests[/{id}]`. The owner answers with `POST …/{id}/fulfil`, whose body is that of
 * creating a secret (`allow_mcp` then defaults to on), or with `POST …/{id}/decline`.
 */
export const secretRequest = z.object({
  id,
  status: z.enum(REQUEST_STATUSES),
  url: z.string().describe('Where the owner types the values: `PUBLIC_URL/requests/{id}`'),
  token: asker,
  title: z.string(),
  purpose: z.string().nullable(),
  category: z.string().nullable(),
  tags: z.array(z.string()),
  fields: z.array(z.object({ name: z.string(), encrypted: z.boolean() })),
  reason: z.string().nullable(),
  secret_id: id.nullable().describe('Set once fulfilled'),
  created_at: timestamp,
  expires_at: timestamp,
});
export type SecretRequest = z.output<typeof secretRequest>;

export const secretRequestsQuery = pageQuery.extend({ status: z.enum(REQUEST_STATUSES).optional() });
export type SecretRequestsQuery = z.output<typeof secretRequestsQuery>;
