import { z } from 'zod';
import { id, pageQuery, text, timestamp } from './primitives.ts';
import { CHANNELS, ROLES, SCOPES } from './vocabulary.ts';

/** `GET /auth/config`: what the sign-in page offers. */
export const signInConfig = z.object({
  mode: z.enum(['local', 'gnexus-auth', 'oidc']),
  command: z.string().optional().describe('With `local`: what the operator types, if not `gnexus-creds`.'),
});
export type SignInConfig = z.output<typeof signInConfig>;

export const user = z.object({
  id,
  email: z.string().nullable(),
  display_name: z.string().nullable(),
  avatar_url: z.string().nullable(),
  locale: z.string().nullable(),
  role: z.enum(ROLES),
  status: z.enum(['active', 'disabled']),
  created_at: timestamp,
  last_seen_at: timestamp.nullable(),
});
export type User = z.output<typeof user>;

export const me = user.extend({
  channel: z.enum(CHANNELS),
  scopes: z.array(z.enum(SCOPES)),
  token: z.object({ id, name: z.string() }).nullable(),
  limited_to: z
    .object({ categories: z.array(z.string()), tags: z.array(z.string()) })
    .nullable()
    .describe(
      'A secret that this token creates needs one of these. Null if it is not limited to some secrets',
    ),
  company: z.object({ id, name: z.string() }).nullable().describe('Null also while company secrets are off'),
  features: z.object({ company_secrets: z.boolean(), private_bindings: z.boolean() }),
  public_url: z.string(),
});
export type Me = z.output<typeof me>;

/** `GET /api/v1/sessions` lists these; `DELETE /api/v1/sessions/{id}` ends one. */
export const loginSession = z.object({
  id,
  current: z.boolean(),
  ip: z.string().nullable(),
  user_agent: z.string().nullable(),
  created_at: timestamp,
  last_seen_at: timestamp,
  expires_at: timestamp,
});
export type LoginSession = z.output<typeof loginSession>;

/** `GET /api/v1/inbox`: what waits for the owner. Polling it does not keep a login session alive. */
export const inbox = z.object({
  approvals: z.int(),
  secret_requests: z.int(),
  notifications: z.int(),
  paused_uses: z.int(),
});
export type Inbox = z.output<typeof inbox>;

/** `GET /api/v1/notifications` lists these; `DELETE /api/v1/notifications/{id}` dismisses one. */
export const notification = z.object({
  id,
  kind: z.enum(['expiring', 'expired']),
  secret_id: id,
  title: z.string().describe('For a company secret, its slug'),
  company: z.boolean(),
  expires_at: timestamp,
  created_at: timestamp,
});
export type Notification = z.output<typeof notification>;

export const adminUser = user.extend({
  issuer: z.string(),
  subject: z.string(),
  company: z.string().nullable(),
});
export type AdminUser = z.output<typeof adminUser>;

export const adminUsersQuery = pageQuery.extend({
  q: text(200).optional().describe('Part of an email address or name'),
  status: user.shape.status.optional(),
});
export type AdminUsersQuery = z.output<typeof adminUsersQuery>;

/** `PATCH /api/v1/admin/users/{id}`. */
export const adminUserInput = z
  .strictObject({ status: user.shape.status })
  .meta({ example: { status: 'disabled' } });

const delivery = z.object({ at: timestamp, event: z.string().nullable(), reason: z.string().nullable() });

export const diagnostics = z.object({
  version: z.string(),
  environment: z.string(),
  node: z.string(),
  uptime_seconds: z.int(),
  sign_in: signInConfig.shape.mode,
  admission: z.object({
    open: z.boolean().describe('No allow-list is set: anyone whom the provider admits gets a vault'),
    shut_out: z.int().describe('Active users whom the allow-lists keep out'),
  }),
  database: z.object({
    ready: z.boolean(),
    embedded: z.boolean(),
    version: z.string(),
    migration: z.string(),
    latency_ms: z.number(),
  }),
  users: z.object({ active: z.int(), disabled: z.int() }),
  webhook: z.object({
    configured: z.boolean(),
    last_accepted: delivery.nullable(),
    last_refused: delivery.nullable(),
  }),
  backups: z.object({
    scheduled: z.boolean(),
    kept: z.int(),
    last: z
      .object({ at: timestamp, file: z.string(), bytes: z.int() })
      .nullable()
      .describe('It has read back'),
    failure: z.object({ at: timestamp, message: z.string() }).nullable().describe('Since the last backup'),
  }),
  master_key: z.object({
    generated: z.boolean(),
    saved: z.boolean().describe('An admin has confirmed a copy'),
  }),
  jobs: z.array(z.object({ name: z.string(), last_run_at: timestamp })),
});
export type Diagnostics = z.output<typeof diagnostics>;
