import { expect, test } from 'vitest';
import { read, refusal, valuesOf } from './support/read.ts';

const FILE = [
  '# name,url,username,password',
  'export PLAIN = spaced out  # why',
  'EMPTY=',
  "SINGLE='  a \\n #b '",
  'DOUBLE="one\\ntwo $HOME"',
  'JSON={"a": "b"}',
  "WINDOWS='C:\\dir\\'",
  'DATABASE_URL=postgres://app:pw@db/app?x=1',
  'KEY="-----BEGIN-----',
  'abc==',
  '-----END-----"',
].join('\n');

const VALUES = {
  PLAIN: 'spaced out',
  EMPTY: '',
  SINGLE: '  a \\n #b ',
  DOUBLE: 'one\ntwo $HOME',
  JSON: '{"a": "b"}',
  WINDOWS: 'C:\\dir\\',
  DATABASE_URL: 'postgres://app:pw@db/app?x=1',
  KEY: '-----BEGIN-----\nabc==\n-----END-----',
};

test('a .env file is one secret, named after the file, with every value encrypted', async () => {
  const { secrets, values, preview } = await read(FILE, { fileName: 'shop/.env.production' });
  expect([secrets[0].title, values, preview.clearFields]).toEqual(['.env.production', [VALUES], []]);
});

test('CRLF and UTF-16 give the same values', async () => {
  expect((await read(Buffer.from(`\ufeff${FILE.replaceAll('\n', '\r\n')}`, 'utf16le'))).values).toEqual([
    VALUES,
  ]);
});

test('what is cut off, repeated or unreadable is reported by line, without the value', async () => {
  const { secrets, values, messages } = await read('A=first#hidden\nhunter2\nA=second\n');
  expect([values, secrets[0].versions!.map(valuesOf)]).toEqual([[{ A: 'second' }], [{ A: 'first' }]]);
  expect(messages).toMatch(/line 1 ends at a #.*again on line 3.*Line 2 is not/s);
  expect(messages).not.toMatch(/hunter2|hidden/);
});

test('a file that ends inside a quoted value is refused', async () => {
  expect(await refusal(FILE.slice(0, -5))).toEqual({
    code: 'damaged',
    message: expect.stringContaining('line 9'),
  });
});

test('the tail of an unquoted key does not become a field’s name', async () => {
  const { values, messages } = await read('KEY=-----BEGIN-----\nMIIB\nc2VjcmV0==\nNEXT=1\n');
  expect(Object.keys(values[0])).toEqual(['KEY', 'NEXT']);
  expect(messages).toContain('Line 3');
});
