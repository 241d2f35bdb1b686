import { printable } from './output.ts';

const WIDE = /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/u;
/** A longer cell pushes its own row to the right, and leaves the others alone. */
const MAX_COLUMN = 48;

function widthOf(text: string): number {
  let width = 0;
  for (const character of text.replace(/\p{M}/gu, '')) width += WIDE.test(character) ? 2 : 1;
  return width;
}

export function table(rows: readonly string[][], indent = ''): string[] {
  const shown = rows.map((row) => row.map((cell) => printable(cell)));
  const widths: number[] = [];
  for (const row of shown) {
    row.forEach(
      (cell, column) => (widths[column] = Math.max(widths[column] ?? 0, Math.min(widthOf(cell), MAX_COLUMN))),
    );
  }
  const pad = (cell: string, column: number): string =>
    cell + ' '.repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
  return shown.map((row) => `${indent}${row.map(pad).join('  ')}`.trimEnd());
}

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;

/** In UTC, so that a listing reads the same on every machine. */
export const shortTime = (timestamp: string): string => `${timestamp.slice(0, 16).replace('T', ' ')}Z`;
