import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maskingStream } from '../../../src/cli/values/mask.ts';

const masked = async (values: string[], chunks: (string | Buffer)[]) =>
  (await buffer(Readable.from(chunks).pipe(maskingStream(values)))).toString('latin1');

test('wherever the chunks end, the output is the same and holds no value', async () => {
  const text = (minLength: number) =>
    fc.string({ unit: fc.constantFrom('x', 'y', 'z'), minLength, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(text(1), { minLength: 1, maxLength: 3 }),
      fc.array(text(0)),
      async (values, chunks) => {
        const output = await masked(values, chunks);
        expect(output).toBe(await masked(values, [chunks.join('')]));
        for (const value of values) expect(output).not.toContain(value);
      },
    ),
    { seed: 6, numRuns: 300 },
  );
});

test('overlapping values leave no part of either, and other bytes pass unchanged', async () => {
  expect(await masked(['abcd', 'cdef', 'ab'], [Buffer.of(0xff), 'abc', 'de', 'f', ' abc'])).toBe(
    '\xff<concealed> <concealed>c',
  );
});

test('a key printed line by line, or without its final newline, is masked', async () => {
  const key = 'MIIBIjANBgkqhkiG9w0B\nAQEFAAOCAQ8AMIIBCgKC\n';
  expect(await masked([key, 'token\n'], ['log: AQEFAAOCAQ8AMIIBCgKC, token.'])).toBe(
    'log: <concealed>, <concealed>.',
  );
});

test('what cannot be the start of a value is passed on at once', () => {
  const stream = maskingStream(['secret']);
  stream.write('Continue? sec');
  expect(String(stream.read())).toBe('Continue? ');
});
