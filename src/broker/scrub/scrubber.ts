import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Span } from './find-needles.ts';
import type { Scanner } from './scanner.ts';

export const REDACTED = '[redacted]';

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Takes a stream piece by piece, and gives back what may go on. */
export interface Filter {
  push(chunk: Buffer): Buffer;
  /** Only for a stream that ended properly: a cut may have fallen inside a value. */
  end(chunk?: Buffer): Buffer;
}

/** With `keepLength`, the mark is cut or padded with `*` to the length of what it hides, so offsets stay right. */
export function redactingFilter(scanner: Scanner, keepLength = false): Filter {
  let pending = NO_BYTES;
  /** How many of the pending bytes belong to a find that began before them. */
  let carried = 0;
  /** How many bytes have been hidden since the last one that went out. */
  let hidden = 0;

  function markFor(length: number): Buffer {
    const mark = keepLength
      ? REDACTED.slice(hidden, hidden + length).padEnd(length, '*')
      : hidden === 0
        ? REDACTED
        : '';
    hidden += length;
    return Buffer.from(mark);
  }

  function release(chunk: Buffer, isLast: boolean): Buffer {
    const bytes = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
    const settled = isLast ? bytes.length : scanner.settledLength(bytes);
    const spans: Span[] = [[0, carried], ...scanner.find(bytes)];
    const parts: Buffer[] = [];
    let done = 0;
    const passUpTo = (end: number): void => {
      if (end <= done) return;
      parts.push(bytes.subarray(done, end));
      [done, hidden] = [end, 0];
    };
    carried = 0;
    for (const [start, end] of spans) {
      if (start > settled) break;
      passUpTo(start);
      const stop = Math.min(end, settled);
      if (stop > done) parts.push(markFor(stop - done));
      [done, carried] = [Math.max(done, stop), Math.max(carried, end - settled)];
    }
    passUpTo(settled);
    pending = bytes.subarray(settled);
    return parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
  }

  return { push: (chunk) => release(chunk, false), end: (chunk = NO_BYTES) => release(chunk, true) };
}

export class ValueFound extends Error {}

/** Changes nothing, and throws `ValueFound` before any byte of a value goes on. */
export function refusingFilter(scanner: Scanner): Filter {
  const find: Scanner['find'] = (bytes) => {
    if (scanner.find(bytes).length > 0) throw new ValueFound();
    return [];
  };
  return redactingFilter({ ...scanner, find });
}

/** Text that is all escapes is slow to search, so other requests get a turn after this much. */
const PIECE_BYTES = 128 * 1024;

export async function* filtered(source: AsyncIterable<Buffer>, filter: Filter): AsyncGenerator<Buffer> {
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      if (at > 0) await nextTurn();
      const passed = filter.push(chunk.subarray(at, at + PIECE_BYTES));
      if (passed.length > 0) yield passed;
    }
  }
  const rest = filter.end();
  if (rest.length > 0) yield rest;
}

export const scrubWhole = (scanner: Scanner, bytes: Buffer): Buffer => redactingFilter(scanner).end(bytes);
