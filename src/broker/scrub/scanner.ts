// Best effort: finds a credential in bytes, as sent or in the encodings that servers commonly echo it in.
import { isGuessable } from '../../contract/bound-fields.ts';
import { ESCAPE_STARTS, unescapedViews, viewOfRuns } from './escapes.ts';
import { needleFinder, type Span } from './find-needles.ts';
import type { Needles } from './forms.ts';

export interface Scanner {
  /** In order, with those that touch joined. */
  find(bytes: Buffer): Span[];
  /** How much of a stream's bytes so far can go on, because no later byte could make them part of a value. */
  settledLength(bytes: Buffer): number;
  /** No find is longer than this. */
  window: number;
}

const [LF, CR] = [0x0a, 0x0d];
/** How much escapes may lengthen a value. `\u0041` is six bytes, and eight inside a URL. */
const ESCAPED_GROWTH = 12;
const WINDOW_STEP = 1024;

/** One flag for each byte. */
type ByteSet = Uint8Array;

const byteSet = (pattern: RegExp): ByteSet =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));

const IN_USUAL_KEY = byteSet(/[\w%\\&#;+/=.~:\0-]/);
const IN_LINE = byteSet(/[^\r\n]/);
const ANY = byteSet(/./s);

function joined(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const [start, end] of spans.sort(([left], [right]) => left - right)) {
    const last = result.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else result.push([start, end]);
  }
  return result;
}

/** The stretches of `allowed` bytes that have an escape in them. An escaped value lies wholly inside one. */
function escapedRuns(bytes: Buffer, allowed: ByteSet, shortest: number): Span[] {
  const runs: Span[] = [];
  for (const escape of ESCAPE_STARTS) {
    for (let at = bytes.indexOf(escape); at >= 0;) {
      let [start, end] = [at, at + 1];
      while (start > 0 && allowed[bytes[start - 1] as number]) start--;
      while (end < bytes.length && allowed[bytes[end] as number]) end++;
      if (end - start >= shortest) runs.push([start, end]);
      at = bytes.indexOf(escape, end);
    }
  }
  return joined(runs);
}

const BLANK_LINE = /\n\r?\n/;

/**
 * Holding back only what matches the value so far would tell a caller who can time an echo whether each next letter
 * is right. So what waits is the unfinished word, from its first escape or first two bytes of a needle, whatever
 * follows them. Of a guessable value, not even those two bytes are given away.
 */
function settling(
  needles: Buffer[],
  used: ByteSet,
  window: number,
  holdWholeWords: boolean,
): Scanner['settledLength'] {
  const isUsual = used.every((flag, byte) => flag === IN_USUAL_KEY[byte]);
  const inWord = isUsual ? IN_USUAL_KEY : used[LF] || used[CR] ? ANY : IN_LINE;
  const endsAtBlankLine =
    inWord === ANY && !needles.some((needle) => BLANK_LINE.test(needle.toString('latin1')));
  const mayBegin = (first: number, second: number | undefined): boolean =>
    ESCAPE_STARTS.includes(first) ||
    needles.some(
      (needle) =>
        needle[0] === first &&
        (second === undefined ||
          needle.length === 1 ||
          needle[1] === second ||
          ESCAPE_STARTS.includes(second)),
    );
  const canBeFirst = new Uint8Array(256);
  for (const byte of [...ESCAPE_STARTS, ...needles.map((needle) => needle[0] as number)])
    canBeFirst[byte] = 1;

  return (bytes) => {
    if (endsAtBlankLine && /\n\r?\n$/.test(bytes.subarray(-3).toString('latin1'))) return bytes.length;
    let at = bytes.length;
    while (at > 0 && bytes.length - at < window && inWord[bytes[at - 1] as number]) at--;
    if (holdWholeWords) return at;
    while (
      at < bytes.length &&
      !(canBeFirst[bytes[at] as number] && mayBegin(bytes[at] as number, bytes[at + 1]))
    )
      at++;
    return at;
  };
}

/** `rounds` is how many layers of escapes are undone. */
export function createScanner({ values, byForm }: Needles, rounds = 3): Scanner {
  const needles = [...byForm.values()];
  const lengths = needles.map(({ length }) => length);
  const shortest = Math.min(...lengths);
  const window = Math.ceil((Math.max(1, ...lengths) * ESCAPED_GROWTH) / WINDOW_STEP) * WINDOW_STEP;
  const used = IN_USUAL_KEY.slice();
  for (const needle of needles) for (let at = 0; at < needle.length; at++) used[needle[at] as number] = 1;
  const hasEscapes = values.some((value) => /[%\\&]/.test(value));
  const findPlain = needleFinder(needles);
  let settledLength: Scanner['settledLength'] | undefined;

  return {
    window,
    settledLength: (bytes) =>
      (settledLength ??= settling(needles, used, window, values.some(isGuessable)))(bytes),
    find(bytes) {
      if (bytes.length < shortest) return [];
      const spans = findPlain(bytes);
      const runs = escapedRuns(bytes, used, shortest);
      for (const view of runs.length > 0 ? unescapedViews(viewOfRuns(bytes, runs), rounds, hasEscapes) : []) {
        for (const [start, end] of findPlain(view.bytes))
          spans.push([view.starts[start] ?? 0, view.starts[end] ?? 0]);
      }
      return joined(spans);
    },
  };
}
