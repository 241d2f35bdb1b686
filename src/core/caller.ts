import type { ConnectionKind } from '../contract/connections.ts';
import type { Channel, Role, Scope } from '../contract/vocabulary.ts';
import type { Restrictions } from '../db/tables.ts';

/** Where a request came from, known before anyone is authenticated. */
export interface Origin {
  channel: Channel;
  ip: string | null;
  userAgent: string | null;
}

/** Whom an event is about, and on which vault's chain it goes. */
export interface Actor extends Origin {
  vaultId: string;
  userId: string | null;
  token: { id: string; name: string } | null;
}

export interface CallerToken {
  id: string;
  name: string;
  /** What asked for it. Null if it was made by hand. */
  kind: ConnectionKind | null;
  expiresAt: Date | null;
  restrictions: Restrictions | null;
  /** Null for the server's limit. */
  requestsPerMinute: number | null;
}

/** An authenticated user, with a token or a login session. Every operation takes one. */
export interface Caller extends Actor {
  userId: string;
  role: Role;
  companyVaultId: string | null;
  scopes: readonly Scope[];
  token: CallerToken | null;
  sessionId: string | null;
}

/** The server itself, or an operator at its command line. */
export const SYSTEM: Origin = { channel: 'system', ip: null, userAgent: null };

export function actorFor(user: { id: string; vault_id: string }, origin: Origin): Actor {
  return { ...origin, userId: user.id, vaultId: user.vault_id, token: null };
}
