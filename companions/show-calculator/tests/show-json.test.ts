import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readArtistNames } from '../artist-list.ts';
import { byField, ROLES } from '../src/money/formula.ts';
import { readShow, readShowFile, writeShow } from '../src/state/show-json.ts';

// Spelled out, not produced by writeShow: files saved today must open in every later release.
const SHOW = {
  title: 'Ночь огня',
  fields: { S: '', Pz: '1 500,50', Tz: '50', Lz: '30', Nl: '2', Z: '70' },
  roster: [{ name: 'Артист 1', roles: ['artist', 'director'] }],
};
const file = (changes = {}) =>
  JSON.stringify({ format: 'mardis_calc', version: 1, ...SHOW, ...changes }, null, 2);
const withField = (changes) => file({ fields: { ...SHOW.fields, ...changes } });
const withNames = (...names) => file({ roster: names.map((name) => ({ name, roles: [] })) });
const utf16 = (text) => Buffer.from(text, 'utf16le');
const read = (content): Promise<any> => readShowFile(new Blob([content]));

test.each([
  ['UTF-8', file()],
  ['UTF-8 with a BOM and CRLF', `\ufeff${file().replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', utf16(`\ufeff${file()}`)],
  ['UTF-16BE', utf16(`\ufeff${file()}`).swap16()],
  ['UTF-16LE without a BOM', utf16(file())],
  ['UTF-16BE without a BOM', utf16(file()).swap16()],
])('a version 1 file opens as %s', async (_name, content) => {
  expect(await read(content)).toEqual({ show: SHOW });
});

test('an edited file may have a quoted version, a null title, and roles in any case and order', async () => {
  const roster = [{ name: 'Артист 1', roles: [' Director', 'ARTIST'] }];
  expect(await read(file({ version: '1', title: null, roster }))).toEqual({ show: { ...SHOW, title: '' } });
});

test('JSON numbers and null are taken as fields', async () => {
  const { show } = await read(withField({ S: null, Pz: 1500.5 }));
  expect(show.fields).toMatchObject({ S: '', Pz: '1500.5' });
});

test.each([
  [{ kind: 'blank' }, ''],
  [{ kind: 'not-json' }, file().slice(0, -20)],
  [{ kind: 'not-a-show' }, 'null'],
  [{ kind: 'not-a-show' }, '[{ "name": "Artist 1" }]'],
  [{ kind: 'newer-version', version: 2 }, file({ version: 2 })],
  [{ kind: 'encoding' }, Buffer.from([0x22, 0xc0, 0xf0, 0xf2, 0x22])],
  [{ kind: 'file-too-large' }, file().padEnd(256 * 1024)],
  [{ kind: 'bad-entry', path: 'fields.Z' }, withField({ Z: undefined })],
  [{ kind: 'bad-entry', path: 'roster' }, file({ roster: {} })],
  [{ kind: 'too-long', path: 'title', limit: 80 }, file({ title: 'x'.repeat(81) })],
  [{ kind: 'unknown-role', path: 'roster[0].roles[0]' }, file({ roster: [{ name: 'A', roles: ['cook'] }] })],
  [{ kind: 'bad-number', field: 'Tz', problem: { kind: 'ambiguous' } }, withField({ Tz: '1,500' })],
  [{ kind: 'bad-number', field: 'Tz', problem: { kind: 'negative' } }, withField({ Tz: -1 })],
  [{ position: 2, problem: { kind: 'name-taken' } }, withNames('Артист й', ' АРТИСТ  и\u0306')],
  [{ position: 1, problem: { kind: 'name-empty' } }, withNames(' ')],
  [{ position: 1, problem: { kind: 'name-too-long' } }, withNames('x'.repeat(61))],
  [
    { position: 61, problem: { kind: 'roster-full' } },
    withNames(...Array.from({ length: 61 }, (_, n) => `${n}`)),
  ],
])('a bad file is refused with %j', async (problem, content) => {
  expect(await read(content)).toMatchObject({ problem });
});

test('whatever is typed comes back from stored state, even a half-typed number', () => {
  const text = fc.string({ unit: 'binary', maxLength: 20 });
  const roster = fc
    .array(fc.subarray([...ROLES]))
    .map((all) => all.map((roles, index) => ({ name: `Artist ${index}`, roles })));
  fc.assert(
    fc.property(fc.record({ title: text, fields: fc.record(byField(() => text)), roster }), (show) => {
      expect(readShow(writeShow(show))).toEqual({ show });
    }),
    { seed: 410 },
  );
});

test('the artist list may be UTF-16 and carry other keys, and a bad entry is named', () => {
  const list = '\ufeff[{ "name": " Артист 1 ", "phone": "" }, { "name": "Артист 1" }]';
  expect(readArtistNames(utf16(list))).toEqual(['Артист 1']);
  expect(() => readArtistNames(Buffer.from('[{ "name": "A" }, "B"]'))).toThrow('Entry 2 must be');
  expect(() => readArtistNames(Buffer.from('[{ "name": "" }]'))).toThrow('Entry 1 needs a name');
});
