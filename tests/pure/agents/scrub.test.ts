import { Readable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { needlesFor } from '../../../src/broker/scrub/forms.ts';
import { createScanner } from '../../../src/broker/scrub/scanner.ts';
import { filtered, redactingFilter, scrubWhole } from '../../../src/broker/scrub/scrubber.ts';

const scannerFor = (value: string) => createScanner(needlesFor([value]));
const scrub = (value: string, text: string) => scrubWhole(scannerFor(value), Buffer.from(text)).toString();
const json = (text: string) => JSON.stringify(text).slice(1, -1);
const form = (text: string) => new URLSearchParams({ k: text }).toString().slice(2);

const ENCODINGS: Record<string, (value: string) => string> = {
  raw: (value) => value,
  base64: (value) => Buffer.from(value).toString('base64'),
  base64url: (value) => Buffer.from(value).toString('base64url'),
  hex: (value) => Buffer.from(value).toString('hex'),
  URL: encodeURIComponent,
  'URL in lower case': (value) => encodeURIComponent(value).replace(/%../g, (escape) => escape.toLowerCase()),
  'URL twice': (value) => encodeURIComponent(encodeURIComponent(value)),
  form,
  JSON: json,
  'JSON with escaped slashes': (value) => json(value).replaceAll('/', '\\/'),
  'JSON in ASCII': (value) =>
    value.replace(/[^a-z]/gi, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  'JSON in JSON': (value) => json(json(value)),
  'JSON in a URL': (value) => encodeURIComponent(json(value)),
  'base64 in a URL': (value) => encodeURIComponent(Buffer.from(value).toString('base64')),
  HTML: (value) => value.replace(/[&<>"'/]/g, (character) => `&#x${character.charCodeAt(0).toString(16)};`),
};

const credential = fc
  .array(fc.constantFrom(...'abXY09+/=%&"\\<\' ?~é😀', '%41', '\\n'), { minLength: 6, maxLength: 24 })
  .map((parts) => `k${parts.join('')}z`);

test.each(Object.keys(ENCODINGS))('a credential echoed as %s is removed, and nothing around it', (name) => {
  fc.assert(
    fc.property(credential, (value) => {
      const echoed = ENCODINGS[name](value);
      expect(scrub(value, `%20é\\n: ${echoed}, ${echoed}`)).toBe('%20é\\n: [redacted], [redacted]');
    }),
    { seed: 8018, numRuns: 150 },
  );
});

test('a credential inside a longer base64 text is removed at any offset', () => {
  for (const before of ['', 'a', 'ab', 'Bearer ']) {
    const clean = scrub(
      'sk-live-0123456789',
      Buffer.from(`${before}sk-live-0123456789 and after`).toString('base64'),
    );
    expect(clean).toContain('[redacted]');
    expect(Buffer.from(clean.split('[redacted]')[0], 'base64').toString()).not.toContain('s');
  }
});

test('needles that are handed on gain the new values, and the earlier ones stay as they were', () => {
  const earlier = needlesFor(['first-key']);
  expect(needlesFor(['first-key'], earlier)).toBe(earlier);
  expect(needlesFor(['first-key', 'second-key'], earlier)).toEqual(needlesFor(['first-key', 'second-key']));
  expect(earlier).toEqual(needlesFor(['first-key']));
});

function streamed(value: string, pieces: Buffer[], keepLength = false) {
  const filter = redactingFilter(scannerFor(value), keepLength);
  return Buffer.concat([...pieces.map((piece) => filter.push(piece)), filter.end()]).toString('latin1');
}

const anyKey = fc.oneof(
  credential,
  fc.stringMatching(/^[\w+/-]{24,60}$/),
  fc.constant('first line\nsecond-line-0123456789'),
);

test.each(Object.keys(ENCODINGS))(
  'echoed as %s and split at any boundary, it is removed all the same',
  (name) => {
    fc.assert(
      fc.property(anyKey, (value) => {
        const echoed = Buffer.from(ENCODINGS[name](value));
        const bytes = Buffer.concat([Buffer.from('{"a":"'), echoed, Buffer.from('"}\n')]);
        const scanner = scannerFor(value);
        for (let at = 0; at <= bytes.length; at++) {
          const filter = redactingFilter(scanner);
          const pieces = [filter.push(bytes.subarray(0, at)), filter.push(bytes.subarray(at)), filter.end()];
          if (pieces.join('') !== '{"a":"[redacted]"}\n')
            throw new Error(`Split at ${at}: ${pieces.join('|')}`);
        }
        const singly = [...bytes].map((byte) => Buffer.of(byte));
        const mark = '[redacted]'.padEnd(echoed.length, '*').slice(0, echoed.length);
        expect(streamed(value, singly, true)).toBe(`{"a":"${mark}"}\n`);
      }),
      { seed: 8018, numRuns: 12 },
    );
  },
);

test('in long unbroken text, cut anywhere, every copy is found and nothing else changes', () => {
  fc.assert(
    fc.property(
      fc.stringMatching(/^[g-z]{20,70}$/),
      fc.array(fc.integer({ min: 0, max: 20_000 }), { maxLength: 6 }),
      fc.integer({ min: 300, max: 30_000 }),
      (value, gaps, size) => {
        const text = gaps.map((gap) => '0'.repeat(gap + 1)).join(value.repeat(30));
        const pieces = (text.match(new RegExp(`.{1,${size}}`, 'g')) ?? []).map((piece) => Buffer.from(piece));
        expect(streamed(value, pieces)).toBe(text.replaceAll(value.repeat(30), '[redacted]'));
      },
    ),
    { seed: 8018, numRuns: 60 },
  );
});

test('other work gets a turn while one large chunk of escapes is searched', async () => {
  const piece = 128 * 1024;
  const key = 'sk-live/Zq9K3y7Qw+0123456789';
  // The key lies across the end of the first piece.
  const escapes = '\\u0416%20&amp; '.repeat(piece / 8).slice(0, piece - 10);
  const filter = redactingFilter(scannerFor(key));
  let [sinceTurn, mostInOneTurn] = [0, 0];
  const push = (bytes: Buffer) => {
    mostInOneTurn = Math.max(mostInOneTurn, (sinceTurn += bytes.length));
    setImmediate(() => (sinceTurn = 0));
    return filter.push(bytes);
  };
  const source = Readable.from([Buffer.from(`${escapes} ${encodeURIComponent(key)} ${escapes}`)]);
  const passed = await textOf(filtered(source, { ...filter, push }));
  expect(passed.replaceAll(escapes, '…')).toBe('… [redacted] …');
  expect(mostInOneTurn).toBeLessThanOrEqual(piece);
});

test('how much is held back does not tell whether a guess at the next letter is right', () => {
  const passed = (value: string, text: string) =>
    redactingFilter(scannerFor(value)).push(Buffer.from(text)).toString();
  const key = 'sk-live-Zq9K3y7Qw0123456789';
  expect([passed(key, '> sk-live-Z'), passed(key, '> sk-live-A'), passed(key, '> sk-live-Z\n')]).toEqual([
    '> ',
    '> ',
    '> sk-live-Z\n',
  ]);
  expect([passed('7351', '> 7'), passed('7351', '> 8')]).toEqual(['> ', '> ']);
});
