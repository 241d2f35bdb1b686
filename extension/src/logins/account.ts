// Which of a secret's fields make up a login.
import { isExpired } from '@contract/expiry.ts';
import { fieldCalled, USERNAME_NAMES } from '@contract/login-fields.ts';
import type { Field, Secret } from '@contract/secrets.ts';
import { offersCode } from '@contract/totp-seed.ts';

export interface Account {
  username: Field | undefined;
  password: Field | undefined;
  /** The name of the field that gives one-time codes. */
  seed: string | undefined;
}

/** Goes by names alone. A guess among other fields could type an API key into a page. */
export function accountOf(secret: Secret): Account {
  const { fields, totp_fields } = secret;
  return {
    username: fieldCalled(secret, ...USERNAME_NAMES),
    password: fieldCalled(secret, 'password', 'passwd', 'pass', 'pwd'),
    seed: totp_fields ? totp_fields[0] : fields.find(offersCode)?.name,
  };
}

export function isLogin(secret: Secret): boolean {
  const { password, seed } = accountOf(secret);
  return password !== undefined || seed !== undefined;
}

/** False where the user name is encrypted, as it then cannot be compared. */
export const hasUsername = (secret: Secret, username: string): boolean =>
  accountOf(secret).username?.value?.toLowerCase() === username.toLowerCase();

/** True only where both names are known. */
export const hasOtherUsername = (secret: Secret, username: string): boolean =>
  Boolean(username && accountOf(secret).username?.value) && !hasUsername(secret, username);

export const isStale = (secret: Secret): boolean => secret.status === 'outdated' || isExpired(secret);
