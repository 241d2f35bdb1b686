import { intentOf, type Intent } from './form-intent.ts';
import { rolesIn, type Purpose, type Roles } from './form-roles.ts';
import { isShunned, usernameClaim } from './input-kind.ts';
import { pageForms } from './page-forms.ts';
import { focusedElement } from './page-tree.ts';
import type { Field } from './visible-fields.ts';

export interface Fields {
  username?: HTMLInputElement;
  /** The field for the current password. */
  password?: HTMLInputElement;
  /** A new password and its repetition. */
  newPasswords: HTMLInputElement[];
  /** The one-time code's field, or its row of one-character boxes. */
  code: HTMLInputElement[];
}

interface Candidate {
  roles: Roles;
  intent: Intent;
  hasFocus: boolean;
  /** How many of its inputs may hold a name. */
  names: number;
}

const isTyped = (field?: Field): boolean => Boolean(field?.element.value);

/** What speaks for a form, the weightiest first. */
function merits({ roles, intent, hasFocus, names }: Candidate, purpose: Purpose): (number | boolean)[] {
  const { username, password, newPasswords, code } = roles;
  const isNew = newPasswords.length > 0;
  const main = password ?? newPasswords[0] ?? username ?? code[0];
  const isMeant = main !== undefined && !isShunned(main);
  const claim = username ? usernameClaim(username) : -1;
  if (purpose === 'save') {
    const hasPassword = [password, ...newPasswords].some(isTyped);
    return [
      hasPassword,
      hasPassword && hasFocus,
      isTyped(username),
      hasFocus,
      Boolean(password) || isNew,
      claim,
    ];
  }
  if (purpose === 'sign-up') {
    const serves = isNew && (intent.leaning <= 0 || newPasswords.length > 1);
    return [
      hasFocus && serves,
      serves,
      intent.leaning < 0,
      isNew,
      isMeant,
      newPasswords.length,
      -intent.leaning,
      hasFocus,
      claim,
    ];
  }
  const serves = password ? true : !isNew && intent.leaning >= 0 && !intent.isRecovery;
  const isSignIn = Boolean(password) && !isNew && intent.leaning >= 0;
  return [
    hasFocus && serves,
    serves,
    isMeant,
    isSignIn,
    Boolean(password) && Boolean(username),
    intent.leaning,
    // In any language, signing up asks for more than signing in.
    Boolean(password) && names <= 1,
    code.length > 0,
    claim,
    hasFocus,
  ];
}

function compare(a: (number | boolean)[], b: (number | boolean)[]): number {
  return a.map((merit, index) => Number(b[index]) - Number(merit)).find(Boolean) ?? 0;
}

/**
 * The fields of the one form in this frame that best serves the purpose. Each is visible and enabled.
 * `page-tree.ts` and `visible-fields.ts` set the limits on how much of a page is read.
 */
export function findFields(document: Document, purpose: 'sign-in' | 'sign-up' | 'save'): Fields {
  const focused = focusedElement(document);
  const forms = pageForms(document);
  const [best] = forms
    .map((form): Candidate => {
      const intent = intentOf(form, forms);
      const hasFocus = form.fields.some(({ element }) => element === focused);
      const names = form.fields.filter(({ kind }) => kind === 'text').length;
      return { roles: rolesIn(form, intent, purpose, focused), intent, hasFocus, names };
    })
    .filter(({ roles }) => roles.username ?? roles.password ?? roles.newPasswords[0] ?? roles.code[0])
    .sort((a, b) => compare(merits(a, purpose), merits(b, purpose)));
  return {
    username: best?.roles.username?.element,
    password: best?.roles.password?.element,
    newPasswords: best?.roles.newPasswords.map(({ element }) => element) ?? [],
    code: best?.roles.code.map(({ element }) => element) ?? [],
  };
}
