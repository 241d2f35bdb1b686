import { attributes } from './describe-input.ts';
import { plainWords } from './words.ts';

export const isButton = (control: HTMLElement): boolean =>
  control instanceof HTMLInputElement
    ? /submit|image|button/.test(control.type)
    : control.matches('button, [role=button]');

/** Buttons without a type submit too, but pages leave it off all sorts of them. */
export const isDeclaredSubmit = (button: HTMLElement): boolean =>
  /submit|image/i.test(button.getAttribute('type') ?? '');

export function buttonText(button: HTMLElement): string {
  const shown = button instanceof HTMLInputElement ? button.value : button.textContent;
  return plainWords(
    shown?.trim() || attributes(button, ['aria-label', 'alt', 'title', 'name', 'id']).join(' '),
  );
}
