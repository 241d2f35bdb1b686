// Nothing here is cached: a revoked token or a disabled user stops on the next request, on every server.
import { unknownActor } from '../audit/chain.ts';
import { ApiError } from '../contract/errors.ts';
import { SCOPES } from '../contract/vocabulary.ts';
import { STANDING, whyNotAllowed, type Standing } from '../core/admission.ts';
import type { Caller, Origin } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { tokenPaused } from '../core/hold-token.ts';
import { hashCredential, isAccessToken, publicIdOf, sameText } from '../crypto/credentials.ts';
import { lookup } from '../db/lookup.ts';
import type { Row } from '../db/tables.ts';
import { noteUse } from './note-use.ts';
import type { McpResource } from './oauth/resources.ts';
import { sessionEnd } from './sessions/sessions.ts';

type Holder = Pick<Row<'users'>, 'vault_id' | 'company_vault_id' | 'role' | 'status'> &
  Standing & { user_id: string };
const HOLDER = `user_id, vault_id, company_vault_id, role, status, ${STANDING.map((name) => `users.${name}`).join(', ')}`;

type TokenRow = Holder &
  Omit<Row<'api_tokens'>, 'public_id' | 'created_at'> & {
    /** Both are there only if an OAuth access token was presented. */
    access_expires_at?: Date;
    resource?: string | null;
  };
const TOKEN_COLUMNS = `token.id, name, scopes, restrictions, requests_per_minute, token.expires_at, last_used_at,
  paused_at, revoked_at, connection, ${HOLDER}`;

const TOKEN = lookup<TokenRow>(
  'token',
  `select ${TOKEN_COLUMNS}, token_hash
   from api_tokens as token join users on users.id = user_id where public_id = wanted.key`,
);

const ACCESS_TOKEN = lookup<TokenRow>(
  'access',
  `select ${TOKEN_COLUMNS}, access.token_hash, access.expires_at as access_expires_at, resource
   from oauth_tokens as access join oauth_grants using (api_token_id)
     join api_tokens as token on token.id = api_token_id join users on users.id = user_id
   where access.token_hash = wanted.key and kind = 'access'`,
);

type SessionRow = Holder & Pick<Row<'login_sessions'>, 'id' | 'created_at' | 'last_seen_at'>;

const SESSION = lookup<SessionRow>(
  'session',
  `select session.id, session.created_at, session.last_seen_at, ${HOLDER}
   from login_sessions as session join users on users.id = user_id where cookie_hash = wanted.key`,
);

const NOTE_USE_EVERY_MS = 60_000;

export const unauthorized = (message: string): ApiError => new ApiError('unauthorized', message);

function callerFrom(
  holder: Holder,
  origin: Origin,
  credential: Pick<Caller, 'scopes' | 'token' | 'sessionId'>,
): Caller {
  return {
    channel: origin.channel,
    ip: origin.ip,
    userAgent: origin.userAgent,
    userId: holder.user_id,
    vaultId: holder.vault_id,
    companyVaultId: holder.company_vault_id,
    role: holder.role,
    scopes: credential.scopes,
    token: credential.token,
    sessionId: credential.sessionId,
  };
}

const UNKNOWN_TOKEN = { code: 'unauthorized', message: 'The token is not valid.' };

interface Fault {
  code: string;
  message: string;
}

function faultOfHolder({ config }: Core, holder: Holder): Fault | undefined {
  if (holder.status !== 'active') return { code: 'user_disabled', message: 'This account is disabled.' };
  const reason = whyNotAllowed(config.provider, holder);
  return reason ? { code: 'not_allowed', message: `This account is not allowed here. ${reason}` } : undefined;
}

/** Only someone who holds the whole token learns why it no longer works. */
function faultOf(row: TokenRow, presentedHash: string, resource?: McpResource): Fault | undefined {
  if (!sameText(row.token_hash, presentedHash)) return UNKNOWN_TOKEN;
  if (row.revoked_at) return { code: 'token_revoked', message: 'The token has been revoked.' };
  if (row.expires_at && row.expires_at <= new Date())
    return { code: 'token_expired', message: 'The token has expired.' };
  if (row.access_expires_at && (!resource || (row.resource ?? resource) !== resource))
    return {
      code: 'wrong_resource',
      message: 'This token works only at the MCP URL that it was issued for.',
    };
  return undefined;
}

function findToken({ express }: Core, presented: string): Promise<TokenRow | undefined> | undefined {
  const publicId = publicIdOf(presented);
  if (publicId !== undefined) return express.find(TOKEN, publicId);
  return isAccessToken(presented) ? express.find(ACCESS_TOKEN, hashCredential(presented)) : undefined;
}

/** `resource` is the MCP URL that was called. Without one, no OAuth access token passes. */
export async function authenticateToken(
  core: Core,
  origin: Origin,
  presented: string,
  resource?: McpResource,
): Promise<Caller> {
  const [row, presentedHash] = await Promise.all([
    findToken(core, presented),
    // Worked out while the database answers.
    Promise.resolve(presented).then(hashCredential),
  ]);
  if (!row) {
    await core.recordFailure(unknownActor(origin), { operation: 'authenticate', code: UNKNOWN_TOKEN.code });
    throw unauthorized(UNKNOWN_TOKEN.message);
  }
  const token = {
    id: row.id,
    name: row.name,
    kind: row.connection?.kind ?? null,
    expiresAt: row.expires_at,
    restrictions: row.restrictions,
    requestsPerMinute: row.requests_per_minute,
  };
  const caller = callerFrom(row, origin, { scopes: row.scopes, token, sessionId: null });
  const fault = faultOf(row, presentedHash, resource) ?? faultOfHolder(core, row);
  if (fault) {
    await core.recordFailure(caller, { operation: 'authenticate', code: fault.code });
    throw unauthorized(fault.message);
  }
  if (row.paused_at) {
    await core.recordFailure(caller, { operation: 'authenticate', code: 'token_paused' });
    throw tokenPaused();
  }
  // Not recorded: it is how most clients learn, once an hour, that it is time to refresh.
  if (row.access_expires_at && row.access_expires_at <= new Date())
    throw unauthorized('The access token has expired.');
  await noteUse(core.express, 'token', {
    id: row.id,
    lastNoted: row.last_used_at,
    everyMs: NOTE_USE_EVERY_MS,
  });
  return caller;
}

async function findLiveSession({ express, config }: Core, cookie: string): Promise<SessionRow | undefined> {
  const row = await express.find(SESSION, hashCredential(cookie));
  return !row || sessionEnd(config, row) <= new Date() ? undefined : row;
}

/** A `passive` request, such as a page's background poll, does not count as activity. */
export async function authenticateSession(
  core: Core,
  origin: Origin,
  cookie: string,
  passive: boolean,
): Promise<Caller> {
  const row = await findLiveSession(core, cookie);
  if (!row) throw unauthorized('The login session has ended. Sign in again.');
  const caller = callerFrom(row, origin, { scopes: SCOPES, token: null, sessionId: row.id });
  const fault = faultOfHolder(core, row);
  if (fault) {
    await core.recordFailure(caller, { operation: 'authenticate', code: fault.code });
    throw unauthorized(fault.message);
  }
  const everyMs = Math.min(NOTE_USE_EVERY_MS, core.config.session.idleSeconds * 100);
  if (!passive) await noteUse(core.express, 'session', { id: row.id, lastNoted: row.last_seen_at, everyMs });
  return caller;
}

/** For signing out alone. Whoever is shut out must still be able to, or the session would return when they do. */
export async function sessionToEnd(core: Core, origin: Origin, cookie: string): Promise<Caller | undefined> {
  const row = await findLiveSession(core, cookie);
  if (!row) return undefined;
  return callerFrom(row, origin, { scopes: [], token: null, sessionId: row.id });
}
