import { describe, expect, test } from 'vitest';
import { splitDocument } from '../../../src/importers/index.ts';
import { bitwarden } from './support/fixtures.ts';
import { read } from './support/read.ts';

const withFields = (...fields: [string, string][]) =>
  bitwarden({ name: 'a', fields: fields.map(([name, value]) => ({ name, value })) });

describe('what the server would refuse', () => {
  test('a long title, folder or list of tags is shortened, and kept whole in a field', async () => {
    const [title, folder] = ['🔑'.repeat(300), 'f'.repeat(300)];
    const tags = Array.from({ length: 60 }, (_, index) => `tag${index}`);
    const { secrets, values, warnings } = await read(
      `title,folder,tags,password\n${title},${folder},${tags.join(';')},pw\n`,
    );
    expect(secrets[0].title).toBe(`${'🔑'.repeat(254)}…`);
    expect(values[0]).toEqual({
      password: 'pw',
      'original title': title,
      'original folder': folder,
      'original tags': tags.join('\n'),
    });
    expect(warnings).toHaveLength(3);
  });

  test('NUL leaves a title and a field name, and stays in a value', async () => {
    const { secrets, values } = await read(
      bitwarden({ name: 'a\0b', fields: [{ name: 'c\0d', value: 'e\0f' }] }),
    );
    expect(secrets[0].title).toBe('a b');
    expect(values[0]).toEqual({ 'c d': 'e\0f', 'original field name': 'c\0d', 'original title': 'a\0b' });
  });

  test('fields with the same name, or none, all arrive', async () => {
    const { values } = await read(
      withFields(['pin', '1'], ['pin 2', '2'], [' pin ', '3'], ['', '4'], ['', '5']),
    );
    expect(values).toEqual([{ pin: '1', 'pin 2': '2', 'pin 3': '3', field: '4', 'field 2': '5' }]);
  });

  test('a long value is split between characters', async () => {
    const value = `a${'🔑é'.repeat(25_000)}`;
    const { values, messages } = await read(withFields(['notes', value]));
    expect(Object.keys(values[0])).toEqual([1, 2, 3].map((part) => `notes (part ${part} of 3)`));
    expect(Object.values(values[0]).join('')).toBe(value);
    expect(messages).toContain('split into 3');
  });

  test('half a surrogate pair is kept as a JSON string', async () => {
    const { values, messages } = await read(withFields(['odd', 'a\ud800']));
    expect(JSON.parse(values[0].odd)).toBe('a\ud800');
    expect(messages).toContain('not valid Unicode');
  });

  test('more than 500 fields, or 4 MB, make further secrets', async () => {
    const many = await read(Array.from({ length: 1001 }, (_, index) => `KEY_${index}=${index}`).join('\n'));
    expect(many.secrets.map(({ title, fields }) => [title, fields.length])).toEqual([
      ['.env', 500],
      ['.env (part 2 of 3)', 500],
      ['.env (part 3 of 3)', 1],
    ]);
    const large = await read(withFields(['big', 'x'.repeat(5_000_000)]));
    expect(large.values.map((fields) => Object.values(fields).join('').length)).toEqual([
      63 * 65_536,
      5_000_000 - 63 * 65_536,
    ]);
  });
});

test('entries with no title or the same title all arrive', async () => {
  const { secrets } = await read(
    'name,url,username,password\n,https://u:p@a.example/x,,1\n,,me,2\n,,,3\nsame,,,4\nsame,,,4\n',
  );
  expect(secrets.map(({ title }) => title)).toEqual(['a.example', 'me', 'Untitled', 'same', 'same']);
});

test.each([
  ['https://a.example/login?next=/home', false],
  ['android://aGFzaA==@com.example.app/', false],
  ['postgres://app:pw@db.example/app', true],
  ['app:pw@db.example', true],
  ['https://a.example/reset?access_token=abc', true],
])('the URL %s is encrypted: %s', async (url, encrypted) => {
  expect((await read(`name,url,password\na,${url},\n`)).secrets[0].fields).toMatchObject([
    { value: url, encrypted },
  ]);
});

test('progress counts the entries of a large file up to the last', async () => {
  const seen: number[] = [];
  const file = `name,password\n${'a,b\n'.repeat(1000)}`;
  await read(file, { onProgress: ({ stage, done }) => stage === 'converting' && seen.push(done) });
  expect(seen).toEqual([0, 250, 500, 750, 1000]);
});

test('a document is split into requests that fit, and identical twins stay in one', async () => {
  const rows = Array.from({ length: 100 }, (_, index) => `t${index % 50},pw\n`);
  const { document } = await read(`name,password\n${rows.join('')}`);
  expect(splitDocument(document)).toEqual([document]);

  const parts = splitDocument(document, 4000);
  expect(Math.max(...parts.map((part) => JSON.stringify(part).length))).toBeLessThanOrEqual(4000);
  expect(parts.flatMap((part) => part.secrets)).toHaveLength(100);
  expect(parts.flatMap((part) => [...new Set(part.secrets.map(({ title }) => title))])).toHaveLength(50);
});
