import { Transform } from 'node:stream';

const MASK = Buffer.from('<concealed>');
/** A line of a key, or one of several recovery codes, is worth hiding on its own; a line such as `{` is not. */
const MIN_LINE = 8;

/** A value, and the forms in which programs most often print it. */
function formsOf(value: string): string[] {
  const lines = value.split(/\r?\n/).map((line) => line.trim());
  return [
    value,
    value.trim(),
    value.replace(/\r?\n/g, '\r\n'),
    // As `echo $VALUE` prints it.
    value.trim().replace(/[ \t\n]+/g, ' '),
    JSON.stringify(value).slice(1, -1),
    encodeURIComponent(value),
    ...lines.filter((line) => line.length >= MIN_LINE),
  ];
}

/** Where the data ends in the beginning of a value. From there on, nothing may be written yet. */
function undecidedFrom(data: Buffer, values: Buffer[]): number {
  let earliest = data.length;
  for (const value of values) {
    const first = value.subarray(0, 1);
    let at = data.indexOf(first, Math.max(0, data.length - value.length + 1));
    while (at >= 0 && at < earliest && data.compare(value, 0, data.length - at, at) !== 0)
      at = data.indexOf(first, at + 1);
    if (at >= 0) earliest = Math.min(earliest, at);
  }
  return earliest;
}

function occurrences(data: Buffer, values: Buffer[], before: number): [start: number, end: number][] {
  const found: [number, number][] = [];
  for (const value of values) {
    for (let at = data.indexOf(value); at >= 0 && at < before; at = data.indexOf(value, at + 1)) {
      found.push([at, at + value.length]);
    }
  }
  return found.sort(([a], [b]) => a - b);
}

/** Replaces every value in a byte stream, wherever the chunks happen to end. Values that overlap become one mask. */
export function maskingStream(secretValues: string[]): Transform {
  const values = [...new Set(secretValues.flatMap(formsOf))].filter(Boolean).map((form) => Buffer.from(form));
  let held: Buffer = Buffer.alloc(0);
  /** How much of `held` lies under a mask that is already written. */
  let covered = 0;

  function release(data: Buffer, until: number): Buffer {
    const output: Buffer[] = [];
    for (const [start, end] of occurrences(data, values, until)) {
      if (start >= covered) output.push(data.subarray(covered, start), MASK);
      covered = Math.max(covered, end);
    }
    output.push(data.subarray(covered, until));
    held = data.subarray(until);
    covered = Math.max(0, covered - until);
    return Buffer.concat(output);
  }

  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      const data = Buffer.concat([held, chunk]);
      done(null, release(data, undecidedFrom(data, values)));
    },
    flush(done) {
      done(null, release(held, held.length));
    },
  });
}
