// What one input is for, judged by itself. Its neighbours have their say in `form-roles.ts`.
import { says, type Input } from './describe-input.ts';
import { mentions, plainWords, type Topic } from './words.ts';

/** `text` is anything that may be a user name. */
export type Kind = 'password' | 'code' | 'text' | 'other';

const NOT_A_USERNAME =
  /^(cc-|address-|bday|street-|postal-|country|organization|tel-country|url$|(given|family|additional)-name)/;

const hints = (input: Input, token: string): boolean => input.autocomplete.includes(token);
const namesPerson = (text: string): boolean => mentions(text, 'user') || mentions(text, 'email');
/** Among other words, "login" names the form. Alone, it is what many languages call a user name. */
const isLogin = (text: string): boolean => /^(log ?in|id)$/.test(text);
export const isOneCharacter = ({ element }: Input): boolean => element.maxLength === 1;

function isMasked({ element }: Input): boolean {
  return (
    element.type === 'password' ||
    /disc|circle|square/.test(getComputedStyle(element).getPropertyValue('-webkit-text-security'))
  );
}

/** The words after the last that names a person. They say what a name such as `user_domain` holds. */
function afterPerson(text: string): string {
  const words = text.split(' ');
  return words.slice(words.findLastIndex(namesPerson) + 1).join(' ');
}

/** Whether the topic is the input's own. In `company_login[email]` or "Company e-mail", the company is not. */
function isAbout(input: Input, topic: Topic): boolean {
  if (namesPerson(input.caption)) return false;
  const name = lastWords(input);
  if (input.isCaptioned && mentions(input.caption, topic)) return true;
  if (namesPerson(name)) return mentions(afterPerson(name), topic);
  return (
    mentions(input.caption, topic) ||
    mentions(name, topic) ||
    (usernameClaim(input) === 0 && mentions(input.names, topic))
  );
}

/** The end of a name such as `user[first_name]`, which says what this one field holds. */
function lastWords({ element }: Input): string {
  return plainWords((element.name || element.id).match(/[^[\].$:]+/g)?.at(-1) ?? '');
}

const ownWords = (input: Input): string[] => [input.isCaptioned ? input.caption : '', lastWords(input)];

function maskedKind(input: Input): Kind {
  if (input.autocomplete.some((token) => token.startsWith('cc-'))) return 'other';
  const isCurrent = hints(input, 'current-password');
  const namedPassword = isCurrent || mentions(input.names, 'password');
  const caption = input.isCaptioned || !namedPassword ? input.caption : '';
  const calledPassword = mentions(caption, 'password');
  // "Password + OTP" and "Password or one-time code" take the password. "One-time password" does not.
  const takesBoth =
    calledPassword && namedPassword && !mentions(input.names, 'oneTime') && /^pass\w+ /.test(caption);
  if (mentions(caption, 'oneTime') && !takesBoth && !(calledPassword && isCurrent)) return 'code';
  if (calledPassword) return 'password';
  if (mentions(lastWords(input), 'oneTime') || isOneCharacter(input)) return 'code';
  const words = `${caption} ${input.names}`;
  if (mentions(words, 'otherSecret') || mentions(words, 'captcha')) return 'other';
  // Some sites write `one-time-code` on a password to keep browsers from filling it.
  if (namedPassword) return 'password';
  if (hints(input, 'one-time-code') || mentions(words, 'oneTime')) return 'code';
  return /security code|card number/.test(words) ? 'other' : 'password';
}

/**
 * Banks mask the user name too, and some sites mark it `one-time-code` to keep browsers from filling it.
 * This holds only where a password follows.
 */
export function isDisguisedUsername(input: Input, followsName: boolean): boolean {
  if (says(input, 'password') || says(input, 'oneTime') || isOneCharacter(input)) return false;
  if (hints(input, 'username')) return true;
  const isIdentifier =
    !followsName &&
    mentions(input.caption, 'identifier') &&
    !says(input, 'code') &&
    !/\bpin\b/.test(input.caption);
  return input.isCaptioned && (namesPerson(input.caption) || isIdentifier);
}

function isShownPassword(input: Input): boolean {
  const { element } = input;
  if (!/text|tel/.test(element.type) || namesPerson(input.caption) || says(input, 'oneTime')) return false;
  if (says(input, 'otherSecret') || /hint|remind|strength/.test(`${input.caption} ${input.names}`))
    return false;
  const name = lastWords(input);
  const isMaskedOnFocus = /\btype\W+password/.test(element.getAttribute('onfocus') ?? '');
  const isDeclared = isMaskedOnFocus || hints(input, 'current-password') || hints(input, 'new-password');
  // Beside a masked input, it shows the word "Password" until a click swaps the two.
  const hasTwin = [element.previousElementSibling, element.nextElementSibling].some(
    (sibling) =>
      sibling instanceof HTMLInputElement && sibling.type === 'password' && !sibling.checkVisibility(),
  );
  if (!isDeclared && (hasTwin || mentions(input.names, 'standIn'))) return false;
  const clues = [
    isDeclared,
    mentions(input.caption, 'password'),
    mentions(name, 'password') && !says(input, 'recovery'),
    // Something is typed under that caption. A stand-in would hold the word itself.
    input.isCaptioned &&
      mentions(input.caption, 'password') &&
      element.value !== '' &&
      !mentions(plainWords(element.value), 'password'),
  ];
  return clues.filter(Boolean).length >= 2 || (hints(input, 'current-password') && !namesPerson(name));
}

function isSearch(input: Input): boolean {
  const { element, caption } = input;
  if (element.role === 'searchbox' || isAbout(input, 'search')) return true;
  if (input.isCaptioned && mentions(caption, 'search')) return true;
  // Some sites give a user name this type to keep browsers from filling it.
  return element.type === 'search' && usernameClaim(input) < 4;
}

function isCode(input: Input): boolean {
  if (hints(input, 'one-time-code') && !namesPerson(input.caption) && !namesPerson(lastWords(input)))
    return true;
  // "The verification code from your e-mail" names a person, and is a code all the same.
  const isCalledCode =
    mentions(input.caption, 'oneTime') && (input.isCaptioned || !namesPerson(lastWords(input)));
  return isCalledCode || isAbout(input, 'oneTime') || isOneCharacter(input);
}

function plainKind(input: Input): Kind {
  const { element, caption } = input;
  if (isShownPassword(input)) return 'password';
  if (isAbout(input, 'captcha')) return 'other';
  if (hints(input, 'username')) return 'text';
  if (isSearch(input)) return 'other';
  if (element.type === 'email') return 'text';
  if (isCode(input)) return 'code';
  if (input.autocomplete.some((token) => NOT_A_USERNAME.test(token)) && usernameClaim(input) < 4)
    return 'other';
  const foreign: Topic[] = ['organisation', 'personal', 'otherCode', 'otherSecret'];
  if (foreign.some((topic) => isAbout(input, topic))) return 'other';
  // A text input that stands in for the password until it is clicked.
  const isAboutPassword =
    mentions(afterPerson(lastWords(input)), 'password') ||
    (input.isCaptioned && mentions(caption, 'password') && !namesPerson(input.names));
  return isAboutPassword && !namesPerson(caption) ? 'other' : 'text';
}

export function kindOf(input: Input): Kind {
  if (says(input, 'honeypot')) return 'other';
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
    texts.some((text) => mentions(text, 'email')) ||
    ownWords(input).some(isLogin)
  )
    return 4;
  return namesPerson(input.names) || says(input, 'identifier') || input.element.type === 'tel' ? 2 : 0;
}

/**
 * Whether an input that was taken for something else is the user name after all, as the only one before a password.
 * People do sign in with a domain or a "phone number with country code", and the text nearby may be about anything.
 */
export function isUsernameByPlace(input: Input): boolean {
  if (isMasked(input) || isShunned(input) || isOneCharacter(input) || says(input, 'honeypot')) return false;
  if (input.element.type === 'search' || input.element.role === 'searchbox' || hints(input, 'one-time-code'))
    return false;
  if (mentions(lastWords(input), 'password')) return false;
  const never: Topic[] = ['search', 'oneTime', 'captcha', 'otherSecret'];
  if (usernameClaim(input) > 0)
    return !never.some((topic) => ownWords(input).some((text) => mentions(text, topic)));
  return says(input, 'organisation') && !never.some((topic) => says(input, topic));
}

/** Kept from the keyboard or from screen readers, or named as a stand-in: no person is meant to use it. */
export function isShunned({ element, names }: Input): boolean {
  return element.tabIndex < 0 || element.getAttribute('aria-hidden') === 'true' || mentions(names, 'standIn');
}

/** A read-only input that shows a value states a fact. An empty one is usually unlocked when it gets the focus. */
export function isSettled(element: HTMLInputElement): boolean {
  return element.readOnly && element.value !== '' && !/readonly/i.test(element.getAttribute('onfocus') ?? '');
}
