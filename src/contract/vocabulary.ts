// The closed sets of the interface. Free of Zod, so that the CLI and the web app can load them cheaply.

export const SCOPES = ['read', 'reveal', 'write', 'admin', 'mcp', 'use'] as const;
export type Scope = (typeof SCOPES)[number];

/** `system` is the server itself, an operator's command or the sign-in provider's webhook. */
export const CHANNELS = ['ui', 'rest', 'mcp', 'system'] as const;
export type Channel = (typeof CHANNELS)[number];

export const STATUSES = ['actual', 'outdated'] as const;
export type SecretStatus = (typeof STATUSES)[number];

export const AGENT_REVEAL_RULES = ['allow', 'ask', 'never'] as const;
export type AgentReveal = (typeof AGENT_REVEAL_RULES)[number];

export const HTTP_METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'] as const;
export const INJECTIONS = ['bearer', 'header', 'basic', 'query'] as const;

export const SORT_KEYS = ['title', 'category', 'status', 'created_at', 'updated_at'] as const;
export type SortKey = (typeof SORT_KEYS)[number];

export const ROLES = ['user', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** Names that mark a field as holding a TOTP seed. */
export const TOTP_FIELD_NAME = /otp|2fa|mfa|seed|authenticator|one[ _-]?time|two[ _-]?factor/i;

export const AUDIT_ACTIONS = [
  'secret.created',
  'secret.metadata_updated',
  'secret.version_created',
  'secret.revealed',
  'secret.used',
  'secret.totp_generated',
  'secret.archived',
  'secret.unarchived',
  'secret.status_changed',
  'secret.passphrase_changed',
  'secret.deleted',
  'approval.requested',
  'approval.approved',
  'approval.denied',
  'approval.revoked',
  'secret_request.created',
  'secret_request.fulfilled',
  'secret_request.declined',
  'api_token.created',
  'api_token.revoked',
  'access.failed',
  'export.created',
  'import.completed',
  'account_data.deleted',
  'session.started',
  'session.ended',
  'user.updated',
  'user.disabled',
  'user.enabled',
  'user.identity_attached',
] as const;
export type AuditAction = (typeof AUDIT_ACTIONS)[number];
