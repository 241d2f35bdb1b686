import type { Fields } from './find-fields.ts';
import { isSettled } from './input-kind.ts';
import { isUsable } from './visible-fields.ts';

export type Filled = 'username' | 'password' | 'newPassword' | 'code';
export type Values = Partial<Record<Filled, string>>;
type Write = [input: HTMLInputElement, value: string];

const THROUGH = { bubbles: true, composed: true };

/** Whether the input would keep the value as it is. A number input drops letters, and every input line breaks. */
function fits([input, value]: Write): boolean {
  if (input.maxLength >= 0 && input.type !== 'number' && value.length > input.maxLength) return false;
  const probe = input.ownerDocument.createElement('input');
  probe.type = input.type;
  probe.value = value;
  return probe.value === value;
}

const canTake = (write: Write): boolean => isUsable(write[0]) && !isSettled(write[0]) && fits(write);

function setValue(input: HTMLInputElement, value: string): void {
  // React watches the element's own `value` property, and ignores an event about a value that was set through it.
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value')?.set?.call(input, value);
  const inputType = value ? 'insertText' : 'deleteContentBackward';
  input.dispatchEvent(new InputEvent('input', { ...THROUGH, inputType, data: value || null }));
}

/** While the extension's popup is open the page has no focus, and the browser sends it no focus events. */
function tellOfFocus(input: HTMLInputElement, own: string, bubbling: string): void {
  if (input.ownerDocument.hasFocus()) return;
  input.dispatchEvent(new FocusEvent(own, { composed: true }));
  input.dispatchEvent(new FocusEvent(bubbling, THROUGH));
}

function type([input, value]: Write): boolean {
  if (!canTake([input, value])) return false;
  input.focus();
  tellOfFocus(input, 'focus', 'focusin');
  // As from a phone's keyboard, the key has no name: a page that writes pressed keys itself would double it.
  const key = { ...THROUGH, key: 'Unidentified' };
  input.dispatchEvent(new KeyboardEvent('keydown', key));
  // The page has had its turn, and may have hidden or replaced the input.
  if (!canTake([input, value])) return false;
  setValue(input, value);
  input.dispatchEvent(new KeyboardEvent('keyup', key));
  input.dispatchEvent(new Event('change', THROUGH));
  tellOfFocus(input, 'blur', 'focusout');
  return true;
}

/** Pages group the digits of a code or a phone number as they are typed. */
const ungrouped = (text: string): string => text.replace(/[\s().-]/g, '');

function arrived([input, value]: Write, role: Filled): boolean {
  if (role === 'password' || role === 'newPassword') return input.value === value;
  return /^\+?\d+$/.test(ungrouped(value))
    ? ungrouped(input.value) === ungrouped(value)
    : input.value.toLowerCase() === value.toLowerCase();
}

/** All of the writes, or none: part of a password, left in a form, could be sent as if it were the whole. */
function fill(role: Filled, writes: Write[]): boolean {
  if (writes.length === 0 || !writes.every(canTake)) return false;
  const written: HTMLInputElement[] = [];
  for (const write of writes) {
    const isTyped = type(write);
    if (isTyped) written.push(write[0]);
    if (isTyped && arrived(write, role)) continue;
    for (const input of written) setValue(input, '');
    return false;
  }
  return true;
}

function writesFor(fields: Fields, role: Filled, value: string): Write[] {
  if (role === 'newPassword') return fields.newPasswords.map((input) => [input, value]);
  if (role !== 'code') return fields[role] ? [[fields[role], value]] : [];
  if (fields.code.length === 1) return fields.code.map((input) => [input, value]);
  return fields.code.length === value.length
    ? fields.code.map((box, index) => [box, value.charAt(index)])
    : [];
}

/** Types the values into their fields, and returns those that went in whole. It never submits. */
export function fillFields(fields: Fields, values: Values): Filled[] {
  const roles: Filled[] = ['username', 'password', 'newPassword', 'code'];
  const done = roles
    .map((role) => ({ role, writes: values[role] ? writesFor(fields, role, values[role]) : [] }))
    .filter(({ role, writes }) => fill(role, writes));
  // A page may undo one field in answer to the next.
  return done
    .filter(({ role, writes }) => writes.every((write) => arrived(write, role)))
    .map(({ role }) => role);
}
