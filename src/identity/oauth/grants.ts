// A grant is a row of `api_tokens` whose own secret nobody has. Its client holds access and refresh tokens instead.
import type { Config } from '../../config/config.ts';
import { STANDING, whyNotAllowed, type Standing } from '../../core/admission.ts';
import type { Actor, Origin } from '../../core/caller.ts';
import type { Core } from '../../core/core.ts';
import { hashCredential, newAccessToken } from '../../crypto/credentials.ts';
import type { Db, Trx } from '../../db/database.ts';
import type { Row } from '../../db/tables.ts';
import { inTransaction } from '../../db/transaction.ts';
import { OAuthError, optional, secondsFromNow, type TokenReply } from './protocol.ts';
import { resourceOf } from './resources.ts';

const ACCESS_SECONDS = 3600;
const IDLE_SECONDS = 90 * 86_400;
/** An expired access token is still known for a while, so that a late client is not logged as a stranger. */
const REMEMBERED_SECONDS = 86_400;

export type HeldToken = Row<'api_tokens'> & Pick<Row<'users'>, 'vault_id' | 'status'> & Standing;
export type Grant = Row<'oauth_grants'>;

/** Until the transaction ends, nothing else on any server issues for this token or revokes it. */
export function lockToken(trx: Trx, id: string): Promise<HeldToken | undefined> {
  return trx
    .selectFrom('api_tokens')
    .innerJoin('users', 'users.id', 'user_id')
    .selectAll('api_tokens')
    .select(['vault_id', 'status', ...STANDING])
    .where('api_tokens.id', '=', id)
    .forNoKeyUpdate('api_tokens')
    .executeTakeFirst();
}

export function actorOf({ id, name, user_id, vault_id }: HeldToken, origin: Origin): Actor {
  return { ...origin, userId: user_id, vaultId: vault_id, token: { id, name } };
}

export const invalidGrant = (message: string): OAuthError => new OAuthError('invalid_grant', message);

export function whyEnded({ provider }: Config, token: HeldToken): OAuthError | undefined {
  if (token.revoked_at) return invalidGrant('The grant has been revoked.');
  if (token.expires_at && token.expires_at <= new Date()) return invalidGrant('The grant has expired.');
  if (token.status !== 'active') return invalidGrant('This account is disabled.');
  // Without the reason, which has characters that an error_description may not.
  return whyNotAllowed(provider, token) ? invalidGrant('This account is not allowed here.') : undefined;
}

export function findGrant(
  db: Db,
  by: 'code_hash' | 'family_hash',
  secret: string,
): Promise<Grant | undefined> {
  return db.selectFrom('oauth_grants').selectAll().where(by, '=', hashCredential(secret)).executeTakeFirst();
}

interface Exchange {
  origin: Origin;
  params: URLSearchParams;
  operation: string;
  find(db: Db): Promise<Grant | undefined>;
  /** Returns a refusal instead of throwing it, so that a revocation made on the way is committed. */
  issue(trx: Trx, grant: Grant, token: HeldToken): Promise<TokenReply | OAuthError>;
}

/** What both exchanges share: find the grant, lock it, check client, resource and life, and record a refusal. */
export async function exchange(core: Core, request: Exchange): Promise<TokenReply> {
  const { origin, params, operation, find, issue } = request;
  const clientId = optional(params, 'client_id');
  const resource = resourceOf(core.config, params);

  function mismatch(grant: Grant): OAuthError | undefined {
    if (clientId !== undefined && clientId !== grant.client_id)
      return invalidGrant('The grant belongs to another client.');
    if (resource && grant.resource && resource !== grant.resource)
      return new OAuthError('invalid_target', 'The grant is for another resource.');
    return grant.lapses_at > new Date() ? undefined : invalidGrant('The grant has expired.');
  }

  const result = await inTransaction(core.db, async (trx) => {
    const found = await find(trx);
    const token = found && (await lockToken(trx, found.api_token_id));
    // Read again, as whoever held the lock may have changed it.
    const grant = token && (await find(trx));
    return (
      grant && {
        token,
        outcome: whyEnded(core.config, token) ?? mismatch(grant) ?? (await issue(trx, grant, token)),
      }
    );
  });
  if (!result) throw invalidGrant('The grant is not known.');
  const { token, outcome } = result;
  if (!(outcome instanceof OAuthError)) return outcome;
  await core.recordFailure(actorOf(token, origin), { operation, code: outcome.code });
  throw outcome;
}

/** Adds an access token to the grant's current refresh token. The reply's `scope` is always the whole grant. */
export async function issueTokens(trx: Trx, token: HeldToken, refreshToken: string): Promise<TokenReply> {
  const accessToken = newAccessToken();
  const secondsLeft = token.expires_at ? Math.ceil((Number(token.expires_at) - Date.now()) / 1000) : Infinity;
  const seconds = Math.min(ACCESS_SECONDS, secondsLeft);
  await trx
    .deleteFrom('oauth_tokens')
    .where('api_token_id', '=', token.id)
    .where('expires_at', '<', secondsFromNow(-REMEMBERED_SECONDS))
    .execute();
  await trx
    .insertInto('oauth_tokens')
    .values({
      token_hash: hashCredential(accessToken),
      api_token_id: token.id,
      kind: 'access',
      expires_at: secondsFromNow(seconds),
    })
    .execute();
  await trx
    .updateTable('oauth_grants')
    .set({ lapses_at: secondsFromNow(IDLE_SECONDS) })
    .where('api_token_id', '=', token.id)
    .execute();
  return {
    access_token: accessToken,
    token_type: 'Bearer',
    expires_in: seconds,
    refresh_token: refreshToken,
    scope: token.scopes.join(' '),
  };
}
