import { describeInput, isTypedIn } from './describe-input.ts';
import type { Fields } from './find-fields.ts';
import { kindOf, usernameClaim } from './input-kind.ts';
import { controlsIn, formOf } from './page-tree.ts';
import { isUsable } from './visible-fields.ts';
import { plainWords } from './words.ts';

const MAX_LENGTH = 320;
/** Hidden inputs also hold flags, tokens and numbers such as `user_id`, so their whole name must say it. */
const HIDDEN_NAME = /(^| )(user ?name|login( ?(name|id))?|e ?mail( ?address)?|identifier)$|^user$/;
const FLAG = /^(true|false|yes|no|on|off|null|undefined|log ?in|\d)$/i;

function claimOf(element: HTMLElement): number {
  if (!(element instanceof HTMLInputElement)) return 0;
  const value = element.value.trim();
  // A page may show the name in part, as in `a***@example.com`.
  if (!value || value.length > MAX_LENGTH || FLAG.test(value) || /\*\*|•/.test(value)) return 0;
  const input = describeInput(element, 0);
  if (element.type === 'hidden') {
    if (input.autocomplete.includes('username')) return 6;
    return HIDDEN_NAME.test(plainWords(element.name || element.id)) ? 1 : 0;
  }
  const isGiven = isTypedIn(element) && (element.readOnly || !isUsable(element));
  return isGiven && kindOf(input) === 'text' ? usernameClaim(input) : 0;
}

/** The user name to save: the typed one, else the one that the same form carries over from an earlier step. */
export function knownUsername(fields: Fields): string | undefined {
  const typed = fields.username?.value.trim();
  if (typed) return typed;
  const anchor = fields.password ?? fields.newPasswords[0] ?? fields.code[0] ?? fields.username;
  if (!anchor) return undefined;
  const form = formOf(anchor);
  const [best] = controlsIn(anchor.ownerDocument.documentElement)
    .filter((control) => formOf(control) === form)
    .map((control) => ({ control, claim: claimOf(control) }))
    .filter(({ claim }) => claim > 0)
    .sort((a, b) => b.claim - a.claim);
  return (best?.control as HTMLInputElement | undefined)?.value.trim();
}
