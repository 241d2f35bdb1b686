// Put in a frame when the person opens the popup or presses the shortcut. It draws nothing and listens to nothing.
import { fillFields } from '../fields/fill-fields.ts';
import { findFields, type Fields } from '../fields/find-fields.ts';
import type { Purpose } from '../fields/form-roles.ts';
import { knownUsername } from '../fields/known-username.ts';
import { focusedElement } from '../fields/page-tree.ts';
import { childFrames, ownPath } from './frames.ts';
import { ENTRY, type FrameReport, type PageScript, type SignUpForm, type Typed } from './protocol.ts';

function signUpForm({ username, password, newPasswords }: Fields): SignUpForm | undefined {
  if (newPasswords.length === 0) return undefined;
  const limits = newPasswords.map(({ maxLength }) => maxLength).filter((limit) => limit > 0);
  return {
    maxLength: limits.length > 0 ? Math.min(...limits) : undefined,
    changesPassword: password !== undefined,
    lacksCurrent: password?.value === '',
    lacksUsername: username?.value === '',
  };
}

function typedFor(purpose: Purpose): Typed {
  const fields = findFields(document, purpose);
  const fresh = new Set(fields.newPasswords.map(({ value }) => value).filter(Boolean));
  const [password = fields.password?.value ?? ''] = fresh;
  return {
    username: knownUsername(fields) ?? '',
    password,
    agrees: fresh.size <= 1,
    signUp: signUpForm(fields),
  };
}

export function report(): FrameReport {
  const { username, password, newPasswords, code } = findFields(document, 'sign-in');
  const focused = focusedElement(document);
  return {
    origin: window.origin,
    path: ownPath(),
    children: childFrames(),
    focused: [username, password, ...code].some((field) => field && field === focused),
    signIn: { username: Boolean(username), password: Boolean(password), code: code.length > 0 },
    hasForm: Boolean(password) || newPasswords.length + code.length > 0,
  };
}

const script: PageScript = {
  // The check and the writing are one step, so no navigation comes between them.
  fill: (origin, purpose, values) =>
    window.origin === origin ? fillFields(findFields(document, purpose), values) : null,
  read: (origin, purpose) => (window.origin === origin ? typedFor(purpose) : null),
};

Reflect.set(globalThis, Symbol.for(ENTRY), script);
