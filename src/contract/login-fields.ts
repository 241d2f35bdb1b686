// Finding a login's parts among a secret's fields, for the credential helpers and the browser extension.
import type { Field, Secret } from './secrets.ts';

export const USERNAME_NAMES = ['username', 'user', 'login', 'email'];

const simplified = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** The field with the earliest of these names. Case, spaces, `_` and `-` do not count. */
export function fieldCalled({ fields }: Pick<Secret, 'fields'>, ...names: string[]): Field | undefined {
  return names.flatMap((wanted) => fields.filter(({ name }) => simplified(name) === simplified(wanted)))[0];
}

/** The line break that ends a file or a command's output is no part of a login. */
export const asOneLine = (value: string): string => value.replace(/\r?\n$/, '');
