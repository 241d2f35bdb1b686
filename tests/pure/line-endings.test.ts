import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyEdit, asShown } from '../../web/src/values/line-endings.ts';

const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 12 });
const stored = textOf('a', 'b', '\n', '\r', '\r\n', '\0', '😀');
const settings = { seed: 4, numRuns: 500 };

test('whatever is typed into a value, the textarea shows exactly that', () => {
  fc.assert(
    fc.property(stored, textOf('a', 'b', '\n', '😀'), (exact, typed) => {
      expect(asShown(applyEdit(exact, typed))).toBe(typed);
    }),
    settings,
  );
});

test('typing before or after a value leaves every line ending in it as it was', () => {
  fc.assert(
    fc.property(stored, (exact) => {
      expect(applyEdit(exact, `${asShown(exact)}x`)).toBe(`${exact}x`);
      expect(applyEdit(exact, `x${asShown(exact)}`)).toBe(`x${exact}`);
    }),
    settings,
  );
});

test('a new line takes the ending that the value already uses', () => {
  expect(applyEdit('a\r\nb', 'a\nb\nc')).toBe('a\r\nb\r\nc');
});
