// What one input is for, judged by itself. Its neighbours have their say in `form-roles.ts`.
import { says, type Input } from './describe-input.ts';
import { mentions, plainWords, type Topic } from './words.ts';

/** `text` is anything that may be a user name. */
export type Kind = 'password' | 'code' | 'text' | 'other';

const NOT_A_USERNAME =
  /^(cc-|address-|bday|street-|postal-|country|organization|tel-country|url$|(given|family|additional)-name)/;

const hints = (input: Input, token: string): boolean => input.autocomplete.includes(token);
const namesPerson = (text: string): boolean => mentions(text, 'user') || mentions(text, 'email');
export const isOneCharacter = ({ element }: Input): boolean => element.maxLength === 1;

function isMasked({ element }: Input): boolean {
  return (
    element.type === 'password' ||
    /disc|circle|square/.test(getComputedStyle(element).getPropertyValue('-webkit-text-security'))
  );
}

/** Whether the topic is the input's own. In `company_login[email]` or "Company e-mail", the company is not. */
function isAbout(input: Input, topic: Topic): boolean {
  if (namesPerson(input.caption)) return false;
  return mentions(input.caption, topic) || (mentions(input.names, topic) && !namesPerson(lastWords(input)));
}

/** The end of a name such as `user[first_name]`, which says what this one field holds. */
function lastWords({ element }: Input): string {
  return plainWords((element.name || element.id).match(/[^[\].$:]+/g)?.at(-1) ?? '');
}

function maskedKind(input: Input): Kind {
  if (input.autocomplete.some((token) => token.startsWith('cc-'))) return 'other';
  const calledPassword = mentions(input.caption, 'password');
  if (mentions(input.caption, 'oneTime') && !(calledPassword && hints(input, 'current-password')))
    return 'code';
  if (calledPassword) return 'password';
  if (mentions(input.names, 'oneTime') || isOneCharacter(input)) return 'code';
  if (says(input, 'otherSecret') || says(input, 'captcha')) return 'other';
  // Some sites write `one-time-code` on a password to keep browsers from filling it.
  if (mentions(input.names, 'password') || hints(input, 'current-password')) return 'password';
  if (hints(input, 'one-time-code')) return 'code';
  if (/security code|card number/.test(`${input.caption} ${input.names}`)) return 'other';
  // Banks mask the user name too.
  return hints(input, 'username') || namesPerson(input.caption) ? 'text' : 'password';
}

function isShownPassword(input: Input): boolean {
  if (input.element.type !== 'text' || namesPerson(input.caption) || says(input, 'oneTime')) return false;
  if (says(input, 'otherSecret') || /hint|remind|strength/.test(`${input.caption} ${input.names}`))
    return false;
  const name = lastWords(input);
  const clues = [
    hints(input, 'current-password') || hints(input, 'new-password'),
    mentions(input.caption, 'password'),
    mentions(name, 'password') && !says(input, 'recovery'),
  ];
  return clues.filter(Boolean).length >= 2 || (hints(input, 'current-password') && !namesPerson(name));
}

function plainKind(input: Input): Kind {
  const { element, caption } = input;
  if (isShownPassword(input)) return 'password';
  if (says(input, 'captcha')) return 'other';
  if (hints(input, 'username')) return 'text';
  if (isAbout(input, 'search') || element.role === 'searchbox') return 'other';
  if (element.type === 'search' && !namesPerson(caption) && !namesPerson(input.names)) return 'other';
  if (element.type === 'email') return 'text';
  if (hints(input, 'one-time-code') && !namesPerson(caption) && !namesPerson(lastWords(input))) return 'code';
  if (mentions(caption, 'oneTime') || isAbout(input, 'oneTime') || isOneCharacter(input)) return 'code';
  if (input.autocomplete.some((token) => NOT_A_USERNAME.test(token)) && !namesPerson(caption)) return 'other';
  const foreign: Topic[] = ['organisation', 'personal', 'otherCode', 'otherSecret'];
  if (foreign.some((topic) => isAbout(input, topic))) return 'other';
  return mentions(caption, 'password') && !namesPerson(caption) && !namesPerson(input.names)
    ? 'other'
    : 'text';
}

export function kindOf(input: Input): Kind {
  if (says(input, 'decoy')) return 'other';
  return isMasked(input) ? maskedKind(input) : plainKind(input);
}

/** How strongly the input itself claims to be a user name. Zero says nothing either way. */
export function usernameClaim(input: Input): number {
  if (hints(input, 'username') || hints(input, 'webauthn')) return 6;
  const texts = [input.caption, lastWords(input)];
  if (texts.some((text) => mentions(text, 'user'))) return 5;
  if (
    input.element.type === 'email' ||
    hints(input, 'email') ||
    texts.some((text) => mentions(text, 'email'))
  )
    return 4;
  return namesPerson(input.names) || says(input, 'identifier') || input.element.type === 'tel' ? 2 : 0;
}

/** Kept from the keyboard or from screen readers: what pages do to inputs that no person should use. */
export function isShunned({ element }: Input): boolean {
  return element.tabIndex < 0 || element.getAttribute('aria-hidden') === 'true';
}

/** A read-only input that shows a value states a fact. An empty one is usually unlocked when it gets the focus. */
export function isSettled(element: HTMLInputElement): boolean {
  return element.readOnly && element.value !== '' && !/readonly/i.test(element.getAttribute('onfocus') ?? '');
}
