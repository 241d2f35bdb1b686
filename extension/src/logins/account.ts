// Which of a secret's fields make up a login.
import type { Field, Secret } from '@contract/secrets.ts';
import { offersCode } from '@contract/totp-seed.ts';

export interface Account {
  username: Field | undefined;
  password: Field | undefined;
  /** The name of the field that gives one-time codes. */
  seed: string | undefined;
}

const simplified = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** Goes by names alone. A guess among other fields could type an API key into a page. */
export function accountOf({ fields, totp_fields }: Secret): Account {
  const called = (...names: string[]): Field | undefined =>
    names.flatMap((wanted) => fields.filter(({ name }) => simplified(name) === wanted))[0];
  return {
    username: called('username', 'user', 'login', 'email'),
    password: called('password', 'passwd', 'pass', 'pwd'),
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
