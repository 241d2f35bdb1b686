// Gives the fields of one form their roles.
import { says } from './describe-input.ts';
import type { Intent } from './form-intent.ts';
import { isOneCharacter, isSettled, isShunned, isUsernameByPlace, usernameClaim } from './input-kind.ts';
import type { PageForm } from './page-forms.ts';
import { sharedDepth } from './page-tree.ts';
import type { Field } from './visible-fields.ts';
import { mentions } from './words.ts';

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

function singlePassword(
  field: Field,
  { leaning, isRecovery }: Intent,
  purpose: Purpose,
  isAlone: boolean,
): Passwords {
  // Sign-in forms write `new-password` to keep browsers from filling them, so that alone decides nothing.
  const evidence =
    leaning + 2 * hint(field) + 4 * Number(isCurrent(field)) - 3 * Number(says(field, 'fresh'));
  // A box by itself usually asks for the password again, so it needs a sign of being for a new one.
  const needed = isAlone && !isRecovery ? 0 : 3;
  const isForSignIn = purpose === 'sign-up' ? evidence >= needed : evidence > -5;
  return isForSignIn ? { password: field, newPasswords: [] } : { newPasswords: [field] };
}

/** The real password of a sign-in form that also has a stand-in for it, or a PIN. */
function likeliestPassword(all: Field[]): Field | undefined {
  const tests: ((field: Field) => boolean)[] = [
    ({ element }) => element.type === 'password',
    (field) => says(field, 'password'),
    (field) => !mentions(field.caption, 'secondary'),
    (field) => !mentions(field.names, 'secondary'),
    ({ element }) => element.name !== '',
    (field) => hint(field) > 0,
    ({ caption }) => caption !== '',
  ];
  return tests.reduce(preferring, all)[0];
}

/** The one of several passwords that is the old one, if this is a change of password. */
function oldPassword(all: Field[]): Field | undefined {
  const [first, second] = all;
  const hinted = all.some((field) => hint(field) < 0)
    ? all.find((field) => hint(field) > 0 && !isNew(field))
    : undefined;
  const told = all.find(isCurrent) ?? hinted;
  if (told || !first || !second) return told;
  if (all.length > 2) return all.find((field) => !isNew(field)) ?? first;
  return says(second, 'fresh') && !says(second, 'repeat') && !says(first, 'fresh') ? first : undefined;
}

function passwordRoles(fields: Field[], intent: Intent, purpose: Purpose): Passwords {
  const masked = fields.filter(({ kind }) => kind === 'password');
  const all = preferring(masked, (field) => !isShunned(field));
  const [first, second] = all;
  if (!first) return { newPasswords: [] };
  if (!second) return singlePassword(first, intent, purpose, fields.length === 1);
  // A new password and its repetition are masked and named alike. A password and its PIN or stand-in are not.
  const isPair =
    all.filter((field) => field.element.type === 'password' && says(field, 'password')).length !== 1;
  const isDeclared =
    all.every((field) => hint(field) > 0) && all.some(({ element }) => element.type !== 'password');
  const needed = purpose === 'sign-in' ? Number(isPair) : isDeclared ? 0 : 3;
  const isSignIn = intent.leaning >= needed && !all.some(isNew) && !all.some(isCurrent);
  if (isSignIn) return { password: likeliestPassword(all), newPasswords: [] };
  const password = oldPassword(all);
  return { password, newPasswords: all.filter((field) => field !== password).slice(0, 2) };
}

function codeRole(fields: Field[], focused?: Element): Field[] {
  const isBox = (field: Field): boolean =>
    field.kind !== 'password' && (isOneCharacter(field) || isSquare(field));
  const codes = fields.filter(({ kind }) => kind === 'code');
  const boxes = codes.length >= MIN_BOXES ? codes : fields.filter(isBox);
  if (boxes.length >= MIN_BOXES && boxes.length <= MAX_BOXES) return boxes;
  const certain = codes.filter((field) => !isOneCharacter(field));
  const editable = fields.filter(({ element }) => !isSettled(element));
  const likely = editable.length === 1 ? editable.filter(isBareCode) : [];
  return preferring(certain.length ? certain : likely, ({ element }) => element === focused).slice(0, 1);
}

function isSquare({ element }: Field): boolean {
  const { width, height } = element.getBoundingClientRect();
  return width < 80 && width < height * 1.5;
}

/** "Code", with no word of whose code it is. */
function isBareCode(field: Field): boolean {
  const { maxLength, inputMode } = field.element;
  const isShortNumber = inputMode === 'numeric' && maxLength >= 6 && maxLength <= 8;
  return field.kind === 'text' && (says(field, 'code') || isShortNumber) && usernameClaim(field) === 0;
}

/** Signs that an input beside a password is for something else, though it does not say what. */
function doubts(field: Field): number {
  const { maxLength, role } = field.element;
  const signs = [
    says(field, 'aside'),
    says(field, 'repeat'),
    says(field, 'code'),
    says(field, 'recovery'),
    maxLength > 0 && maxLength <= 6,
    role === 'combobox',
    isSettled(field.element),
    mentions(field.caption, 'organisation'),
  ];
  return signs.filter(Boolean).length;
}

function usernameRole(candidates: Field[], anchor: Field | undefined, focused?: Element): Field | undefined {
  const isBefore = (field: Field): boolean => !anchor || field.order < anchor.order;
  const closeness = (field: Field): number => (anchor ? sharedDepth(field.ancestry, anchor.ancestry) : 0);
  const before = candidates.filter(isBefore);
  const closest = Math.max(...before.map(closeness));
  const score = (field: Field): number =>
    usernameClaim(field) +
    (isBefore(field) ? 4 : 0) +
    (anchor && field === before.at(-1) ? 0.5 : 0) +
    (closeness(field) >= closest ? 1.25 : 0) +
    (field.element === focused ? 1.75 : 0) -
    (isShunned(field) ? 5 : 0) -
    1.5 * doubts(field);
  // After the password, or out of a person's way, an input must say outright that it is the user name.
  const isInPlace = (field: Field): boolean =>
    isBefore(field) && (!isShunned(field) || (anchor !== undefined && isShunned(anchor)));
  const isOutright = (field: Field): boolean => usernameClaim(field) >= 4 && !says(field, 'standIn');
  return candidates
    .filter((field) => isInPlace(field) || isOutright(field))
    .sort((a, b) => score(b) - score(a))[0];
}

export function rolesIn({ fields }: PageForm, intent: Intent, purpose: Purpose, focused?: Element): Roles {
  const passwords = passwordRoles(fields, intent, purpose);
  const anchor = passwords.password ?? passwords.newPasswords[0];
  const [first, second] = fields;
  const placed =
    first && second && second === passwords.password && isUsernameByPlace(first) ? first : undefined;
  const code = codeRole(fields, focused).filter((field) => field !== placed);
  const candidates = fields.filter(
    (field) => field.kind === 'text' && !code.includes(field) && !says(field, 'newsletter'),
  );
  const name = usernameRole(candidates, anchor, focused) ?? placed;
  if (!name || isSettled(name.element)) return { ...passwords, code };
  // Without a password beside it, an input needs a reason of its own to be taken for a user name.
  const claim = usernameClaim(name);
  const isFirstStep =
    name.autocomplete.includes('username') ||
    (!intent.isUnrelated && (claim > 0 || intent.leaning > 0 || name.element === focused));
  return { username: anchor || isFirstStep ? name : undefined, ...passwords, code };
}
