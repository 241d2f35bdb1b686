import { asOneLine, fieldCalled, USERNAME_NAMES } from '../../contract/login-fields.ts';
import type { Field, Secret } from '../../contract/secrets.ts';
import type { Api } from '../client/api.ts';
import { valuesOf } from './named-fields.ts';

export const TOKEN_NAMES = ['token', 'access_token', 'api_token'];

/** A host that takes a token as the password wants some user name beside it. */
export const TOKEN_USER = 'x-access-token';

/** A token comes first: where a login has both, the password is the one for the web site. */
export function accountFields(secret: Secret): Record<'username' | 'password', Field | undefined> {
  return {
    username: fieldCalled(secret, ...USERNAME_NAMES),
    password: fieldCalled(secret, ...TOKEN_NAMES, 'password', 'api_key'),
  };
}

export async function revealAccount(
  api: Api,
  secret: Secret,
  intent: string,
  host: string,
): Promise<{ username: string | undefined; password: string }> {
  const fields = accountFields(secret);
  const [username, password = ''] = await valuesOf(
    api,
    secret,
    intent,
    [fields.username, fields.password],
    `For ${host}`,
  );
  return { username: asOneLine(username ?? '') || undefined, password: asOneLine(password) };
}
