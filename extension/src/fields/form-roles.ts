// Gives the fields of one form their roles.
import { says } from './describe-input.ts';
import type { Intent } from './form-intent.ts';
import { isOneCharacter, isSettled, isShunned, usernameClaim } from './input-kind.ts';
import type { Field, PageForm } from './page-forms.ts';
import { sharedDepth } from './page-tree.ts';

export type Purpose = 'sign-in' | 'sign-up' | 'save';

export interface Roles {
  username?: Field;
  password?: Field;
  newPasswords: Field[];
  code: Field[];
}
type Passwords = Pick<Roles, 'password' | 'newPasswords'>;

const MIN_BOXES = 4;
const MAX_BOXES = 10;

/** Those that pass the test, or all if none does. */
function preferring(fields: Field[], test: (field: Field) => boolean): Field[] {
  const passed = fields.filter(test);
  return passed.length ? passed : fields;
}

const isCurrent = (field: Field): boolean => says(field, 'current') && !says(field, 'fresh');
const isNew = (field: Field): boolean => says(field, 'fresh') || says(field, 'repeat');
const hint = ({ autocomplete }: Field): number =>
  Number(autocomplete.includes('current-password')) - Number(autocomplete.includes('new-password'));

function singlePassword(field: Field, { leaning }: Intent, purpose: Purpose): Passwords {
  // Sign-in forms write `new-password` to keep browsers from filling them, so that alone decides nothing.
  const evidence =
    leaning + 2 * hint(field) + 4 * Number(isCurrent(field)) - 2 * Number(says(field, 'fresh'));
  const isForSignIn = purpose === 'sign-up' ? evidence >= 3 : evidence > -4;
  return isForSignIn ? { password: field, newPasswords: [] } : { newPasswords: [field] };
}

function passwordRoles(fields: Field[], intent: Intent, purpose: Purpose): Passwords {
  const all = preferring(
    fields.filter(({ kind }) => kind === 'password'),
    (field) => !isShunned(field),
  );
  const [first, second] = all;
  if (!first) return { newPasswords: [] };
  if (!second) return singlePassword(first, intent, purpose);

  if (intent.leaning >= 2 && !all.some(isNew)) {
    // A sign-in form with a stand-in for its password, or a PIN beside it.
    const tests: ((field: Field) => boolean)[] = [
      ({ element }) => element.type === 'password',
      (field) => says(field, 'password'),
      ({ element }) => element.name !== '',
      (field) => hint(field) > 0,
    ];
    return { password: tests.reduce(preferring, all)[0], newPasswords: [] };
  }
  const isPairOfOldAndNew = says(second, 'fresh') && !says(second, 'repeat') && !says(first, 'fresh');
  const password =
    all.find(isCurrent) ??
    all.find((field) => hint(field) > 0 && !isNew(field) && all.some((other) => hint(other) < 0)) ??
    (isPairOfOldAndNew || (all.length > 2 && !isNew(first))
      ? first
      : all.length > 2
        ? all.find((field) => !isNew(field))
        : undefined);
  return { password, newPasswords: all.filter((field) => field !== password).slice(0, 2) };
}

function codeRole(fields: Field[], focused?: Element): Field[] {
  const isBox = (field: Field): boolean =>
    field.kind !== 'password' && (isOneCharacter(field) || isSquare(field));
  const boxes = fields.filter(isBox);
  if (boxes.length >= MIN_BOXES && boxes.length <= MAX_BOXES) return boxes;
  const whole = fields.filter((field) => !isOneCharacter(field));
  const certain = whole.filter(({ kind }) => kind === 'code');
  const likely = whole.filter((field) => field.kind === 'text' && isBareCode(field));
  return preferring(
    certain.length ? certain : fields.length === 1 ? likely : [],
    ({ element }) => element === focused,
  ).slice(0, 1);
}

function isSquare({ element }: Field): boolean {
  const { width, height } = element.getBoundingClientRect();
  return width < 80 && width < height * 1.5;
}

/** "Code", with no word of whose code it is. */
function isBareCode(field: Field): boolean {
  const { maxLength, inputMode } = field.element;
  const isShortNumber = inputMode === 'numeric' && maxLength >= 6 && maxLength <= 8;
  return (says(field, 'code') || isShortNumber) && usernameClaim(field) === 0;
}

function usernameRole(candidates: Field[], anchor: Field | undefined, focused?: Element): Field | undefined {
  const before = candidates.filter((field) => !anchor || field.order < anchor.order);
  const closeness = (field: Field): number => (anchor ? sharedDepth(field.ancestry, anchor.ancestry) : 0);
  const closest = Math.max(...before.map(closeness));
  const score = (field: Field): number =>
    usernameClaim(field) +
    (before.includes(field) ? 3 : -1) +
    (anchor && field === before.at(-1) ? 0.5 : 0) +
    (closeness(field) >= closest ? 2 : 0) +
    (field.element === focused ? 1.75 : 0) -
    (isShunned(field) ? 5 : 0) -
    (says(field, 'repeat') ? 2 : 0);
  return candidates
    .filter((field) => before.includes(field) || usernameClaim(field) >= 4)
    .sort((a, b) => score(b) - score(a))[0];
}

export function rolesIn({ fields }: PageForm, intent: Intent, purpose: Purpose, focused?: Element): Roles {
  const passwords = passwordRoles(fields, intent, purpose);
  const anchor = passwords.password ?? passwords.newPasswords[0];
  const code = codeRole(fields, focused);
  const candidates = fields.filter(
    (field) => field.kind === 'text' && !code.includes(field) && !says(field, 'newsletter'),
  );
  const name = usernameRole(candidates, anchor, focused);
  if (!name || isSettled(name.element)) return { ...passwords, code };
  // Without a password beside it, an input needs a reason of its own to be taken for a user name.
  const isFirstStep =
    !intent.isUnrelated && (usernameClaim(name) > 0 || intent.leaning > 0 || name.element === focused);
  return { username: anchor || isFirstStep ? name : undefined, ...passwords, code };
}
