// The device's side of RFC 8628: it asks for two codes, shows the short one, and polls with the long one.
import { randomInt } from 'node:crypto';
import { DEVICE_CLIENT_IDS, OAUTH_PATHS, type DeviceKind } from '../../contract/connections.ts';
import { rateLimited } from '../../contract/errors.ts';
import { LIMITS } from '../../contract/limits.ts';
import type { Origin } from '../../core/caller.ts';
import type { Core } from '../../core/core.ts';
import { networkOf } from '../../core/network-of.ts';
import { hashCredential, newApiToken, randomCode } from '../../crypto/credentials.ts';
import type { Trx } from '../../db/database.ts';
import { countRows } from '../../db/paging.ts';
import { inTransaction, lockSubject } from '../../db/transaction.ts';
import { invalidGrant, lockToken, whyEnded } from './grants.ts';
import {
  claimedName,
  limitRate,
  OAuthError,
  optional,
  required,
  scopesOnOffer,
  secondsFromNow,
  type TokenReply,
} from './protocol.ts';

const LOGIN_SECONDS = 600;
const POLL_SECONDS = 2;
const PER_ADDRESS = { max: 30, windowSeconds: 600 };
/** No vowels, so no words, and nothing that looks like a digit. */
const CODE_LETTERS = 'BCDFGHJKLMNPQRSTVWXZ';

/** However it was typed. */
export const tidyUserCode = (typed: string): string =>
  typed
    .toUpperCase()
    .replace(/[^A-Z]/g, '')
    .replace(/^.{4}/, '$&-');

const newUserCode = (): string =>
  tidyUserCode(Array.from({ length: 8 }, () => CODE_LETTERS.charAt(randomInt(CODE_LETTERS.length))).join(''));

function kindOf(params: URLSearchParams): DeviceKind {
  const id = required(params, 'client_id');
  const kinds = Object.keys(DEVICE_CLIENT_IDS) as DeviceKind[];
  const kind = kinds.find((candidate) => DEVICE_CLIENT_IDS[candidate] === id);
  if (kind) return kind;
  throw new OAuthError(
    'invalid_client',
    `The device flow takes the client_id ${Object.values(DEVICE_CLIENT_IDS).join(', ')}.`,
  );
}

export async function beginDeviceLogin(core: Core, origin: Origin, params: URLSearchParams): Promise<object> {
  const kind = kindOf(params);
  await limitRate(core, `device-login:${networkOf(origin.ip)}`, PER_ADDRESS, 'sign-ins from this address');
  const deviceCode = randomCode();
  const login = {
    device_code_hash: hashCredential(deviceCode),
    kind,
    name: claimedName(optional(params, 'device_name')),
    scopes: scopesOnOffer(kind, optional(params, 'scope')),
    ip: origin.ip,
    status: 'pending' as const,
    created_at: new Date(),
    expires_at: secondsFromNow(LOGIN_SECONDS),
  };
  const userCode = await inTransaction(core.db, async (trx) => {
    await lockSubject(trx, 'device logins');
    const open = trx.selectFrom('device_logins').selectAll().where('expires_at', '>', new Date());
    if ((await countRows(open)) >= LIMITS.openDeviceLogins)
      throw rateLimited('Too many sign-ins are waiting.', secondsFromNow(60));
    for (;;) {
      const code = newUserCode();
      const { numInsertedOrUpdatedRows } = await trx
        .insertInto('device_logins')
        .values({ ...login, user_code_hash: hashCredential(code) })
        .onConflict((conflict) => conflict.column('user_code_hash').doNothing())
        .executeTakeFirstOrThrow();
      if (numInsertedOrUpdatedRows) return code;
    }
  });
  const page = core.config.publicUrl + OAUTH_PATHS.devicePage;
  return {
    device_code: deviceCode,
    user_code: userCode,
    verification_uri: page,
    verification_uri_complete: `${page}?user_code=${userCode}`,
    expires_in: LOGIN_SECONDS,
    interval: POLL_SECONDS,
  };
}

/** The token gets its secret only now, so that the secret is never stored while it waits. */
async function handOver(core: Core, trx: Trx, tokenId: string): Promise<TokenReply | OAuthError> {
  const row = await lockToken(trx, tokenId);
  if (!row) return invalidGrant('The grant is not known.');
  const ended = whyEnded(core.config, row);
  if (ended) return ended;
  const { token } = newApiToken(row.public_id);
  await trx
    .updateTable('api_tokens')
    .set({ token_hash: hashCredential(token) })
    .where('id', '=', tokenId)
    .execute();
  await trx.deleteFrom('device_logins').where('api_token_id', '=', tokenId).execute();
  return {
    access_token: token,
    token_type: 'Bearer',
    scope: row.scopes.join(' '),
    expires_in: row.expires_at ? Math.ceil((Number(row.expires_at) - Date.now()) / 1000) : undefined,
  };
}

export async function collectDeviceToken(core: Core, params: URLSearchParams): Promise<TokenReply> {
  const kind = kindOf(params);
  const codeHash = hashCredential(required(params, 'device_code'));
  const outcome = await inTransaction(core.db, async (trx) => {
    const login = await trx
      .selectFrom('device_logins')
      .selectAll()
      .where('device_code_hash', '=', codeHash)
      .forUpdate()
      .executeTakeFirst();
    if (login?.kind !== kind) return invalidGrant('The device code is not known, or was used before.');
    if (login.status === 'denied') return new OAuthError('access_denied', 'The sign-in was denied.');
    if (login.expires_at <= new Date()) return new OAuthError('expired_token', 'The code has expired.');
    if (login.api_token_id) return handOver(core, trx, login.api_token_id);

    await trx
      .updateTable('device_logins')
      .set({ polled_at: new Date() })
      .where('device_code_hash', '=', codeHash)
      .execute();
    // Half the interval, as requests that are sent evenly do not arrive so.
    return login.polled_at && login.polled_at > secondsFromNow(-POLL_SECONDS / 2)
      ? new OAuthError('slow_down', 'Poll less often.')
      : new OAuthError('authorization_pending', 'The owner has not decided yet.');
  });
  if (outcome instanceof OAuthError) throw outcome;
  return outcome;
}
