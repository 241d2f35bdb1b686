import { beforeAll, expect, test } from 'vitest';
import { useCli } from './support.ts';

const cli = useCli();
const { creds, add } = cli;
let id: string;

beforeAll(async () => {
  await add('AWS', {
    prod: 'wrong',
    'zip / postal code': '01001',
    user: 'wrong',
    'user name': 'bob',
    host: 'h',
  });
  ({ id } = await add('AWS/prod key', { 'a/b': 'slashes', token: 't' }));
  await add("Café's пошта", { clé: 'accents' });
});

test.each([
  ['creds://AWS/prod key/token', 't'],
  ['creds://AWS/prod key/a/b', 'slashes'],
  ['creds://AWS/zip / postal code', '01001'],
  ['creds://AWS/user name', 'bob'],
  ["creds://Café's пошта/clé".normalize('NFD'), 'accents'],
])('%s is the same value in get, run, and a template with braces or quotes', async (reference, value) => {
  expect((await creds(['get', reference])).stdout).toBe(value);
  const run = await creds(['run', '--no-mask', '--', 'printenv', 'V'], { env: { V: reference } });
  expect(run.stdout).toBe(`${value}\n`);
  const input = `{{ ${reference} }} "${reference}"`;
  expect((await creds(['inject'], { input })).stdout).toBe(`${value} "${value}"`);
});

test('bare references within a quoted string leave the text around them', async () => {
  const input = '"creds://AWS/host:5432/db" "creds://AWS/host creds://AWS/host"';
  expect((await creds(['inject'], { input })).stdout).toBe('"h:5432/db" "h h"');
});

test('set with a mistyped title adds no field to a secret whose title is its beginning', async () => {
  expect((await creds(['set', 'creds://AWS/prdo key/token'], { input: 'new' })).code).toBe(3);
});

test('a token that can only reveal reads by id, and is told so when it gives a title', async () => {
  const env = { GNEXUS_CREDS_TOKEN: await cli.token(['reveal']) };
  expect((await creds(['get', `creds://${id}/a/b`], { env })).stdout).toBe('slashes');
  expect(await creds(['get', 'creds://AWS/host'], { env })).toMatchObject({
    code: 4,
    stderr: expect.stringContaining('by its id'),
  });
});

test.each([
  [['get', 'creds://aws/host'], 'Did you mean “AWS”'],
  [['show', 'creds://AWS/host'], 'without creds://'],
])('%j says what to write in its place', async (args, advice) => {
  expect(await creds(args)).toMatchObject({ code: 3, stderr: expect.stringContaining(advice) });
});
