import type { Fields } from './find-fields.ts';
import { isSettled } from './input-kind.ts';
import { isUsable } from './page-forms.ts';

export type Filled = 'username' | 'password' | 'newPassword' | 'code';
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
  Reflect.set(HTMLInputElement.prototype, 'value', value, input);
  const inputType = value ? 'insertText' : 'deleteContentBackward';
  input.dispatchEvent(new InputEvent('input', { ...THROUGH, inputType, data: value || null }));
}

function type([input, value]: Write): void {
  if (!canTake([input, value])) return;
  input.focus();
  // While the extension's popup is open the page has no focus, and the browser sends it no focus events.
  if (!input.ownerDocument.hasFocus()) {
    input.dispatchEvent(new FocusEvent('focus', { composed: true }));
    input.dispatchEvent(new FocusEvent('focusin', THROUGH));
  }
  const key = { ...THROUGH, key: 'Unidentified' };
  input.dispatchEvent(new KeyboardEvent('keydown', key));
  // The page has had its turn, and may have hidden or replaced the input.
  if (!canTake([input, value])) return;
  setValue(input, value);
  input.dispatchEvent(new KeyboardEvent('keyup', key));
  input.dispatchEvent(new Event('change', THROUGH));
}

/** Pages group the digits of a code or a phone number as they are typed. */
const ungrouped = (text: string): string => text.replace(/[\s().-]/g, '');

function arrived([input, value]: Write, role: Filled): boolean {
  if (role === 'password' || role === 'newPassword') return input.value === value;
  return /^\+?\d+$/.test(ungrouped(value))
    ? ungrouped(input.value) === ungrouped(value)
    : input.value.toLowerCase() === value.toLowerCase();
}

/** All of the writes, or none where it is clear beforehand that one would fail. */
function fill(role: Filled, writes: Write[]): boolean {
  if (writes.length === 0 || !writes.every(canTake)) return false;
  return writes.every((write) => {
    type(write);
    return arrived(write, role);
  });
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
export function fillFields(
  fields: Fields,
  values: { username?: string; password?: string; newPassword?: string; code?: string },
): Filled[] {
  const roles: Filled[] = ['username', 'password', 'newPassword', 'code'];
  return roles.filter((role) => {
    const value = values[role];
    return value ? fill(role, writesFor(fields, role, value)) : false;
  });
}
