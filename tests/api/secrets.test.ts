import { describe, expect, test } from 'vitest';
import { outcome } from '../support/api.ts';
import { times, useVault } from '../support/fixture.ts';

const t = useVault();

const LOGIN = [
  { name: 'user', value: 'app', encrypted: false },
  { name: 'pin', value: '1234', encrypted: false, masked: true },
  { name: 'password', value: 'first' },
];
const KEEP = LOGIN.map(({ name }) => ({ name }));
const patch = (id: string, change: object) => t.owner.ok('PATCH', `secrets/${id}`, change);
const versionsOf = async (id: string) => (await t.owner.ok('GET', `secrets/${id}/versions`)).items;

test('a new secret has the default flags, and hides what is encrypted or masked', async () => {
  const reply = await t.owner.post('secrets', {
    title: '  Staging ',
    category: ' infra',
    tags: [' a', 'a', 'b'],
    fields: LOGIN,
  });
  expect(reply.status).toBe(201);
  expect(reply.body).toMatchObject({
    title: 'Staging',
    category: 'infra',
    tags: ['a', 'b'],
    purpose: null,
    status: 'actual',
  });
  expect(reply.body).toMatchObject({
    archived: false,
    allow_ui: true,
    allow_rest_api: true,
    allow_mcp: false,
    revision: 1,
  });
  expect(reply.body.fields).toEqual([
    { name: 'user', value: 'app', encrypted: false, masked: false, position: 0 },
    { name: 'pin', value: null, encrypted: false, masked: true, position: 1 },
    { name: 'password', value: null, encrypted: true, masked: true, position: 2 },
  ]);
  expect(await t.owner.ok('GET', `secrets/${reply.body.id}`)).toEqual(reply.body);
});

test('a reveal can be narrowed, and records what and why', async () => {
  const { id } = await t.owner.createSecret({ fields: LOGIN });
  expect(await t.owner.reveal(id)).toEqual({ user: 'app', pin: '1234', password: 'first' });
  const reply = await t.owner.post(`secrets/${id}/reveal`, { fields: ['password'], intent: 'copy' });
  expect(reply.body.fields).toEqual([
    { name: 'password', value: 'first', encrypted: true, masked: true, position: 2 },
  ]);
  expect(reply.headers.get('cache-control')).toBe('no-store');
  expect((await t.owner.events())[0]).toMatchObject({
    channel: 'ui',
    secret_id: id,
    details: { fields: ['password'], intent: 'copy' },
  });
  expect(outcome(await t.owner.post(`secrets/${id}/reveal`, { fields: ['nope'] }))).toBe(
    '422 validation_error',
  );
});

test('position decides the order of fields', async () => {
  const { fields } = await t.owner.createSecret({
    fields: [
      { name: 'b', value: '', position: 7 },
      { name: 'a', value: '', position: 2 },
    ],
  });
  expect(fields.map(({ name, position }) => [name, position])).toEqual([
    ['a', 0],
    ['b', 1],
  ]);
});

describe('versions', () => {
  test('a metadata change creates no version, and touches only the keys it names', async () => {
    const created = await t.owner.createSecret({ purpose: 'kept', tags: ['kept'], fields: LOGIN });
    const change = { title: 'New', notes: 'n', status: 'outdated', archived: true, allow_mcp: true };
    expect(await patch(created.id, change)).toEqual({
      ...created,
      ...change,
      revision: 2,
      updated_at: expect.any(String),
    });
  });

  test.each([
    ['with their values', LOGIN],
    ['without their values', KEEP],
  ])('the same fields again %s change nothing', async (_, fields) => {
    const created = await t.owner.createSecret({ fields: LOGIN });
    expect(await patch(created.id, { fields })).toEqual(created);
  });

  test('a secret can be sent back as it was read', async () => {
    const created = await t.owner.createSecret({ fields: LOGIN });
    expect(await patch(created.id, { ...created, title: 'Edited' })).toMatchObject({
      title: 'Edited',
      version_number: 1,
    });
    expect((await t.owner.reveal(created.id)).password).toBe('first');
  });

  const none = { added: [], removed: [], changed: [], reordered: false };
  test.each([
    ['a value', [KEEP[0], KEEP[1], { name: 'password', value: 'second' }], { changed: ['password'] }],
    ['a new field', [...KEEP, { name: 'extra', value: 'x' }], { added: ['extra'] }],
    ['a removed field', KEEP.slice(1), { removed: ['user'] }],
    ['the order', KEEP.toReversed(), { reordered: true }],
    ['the encrypted flag', [{ name: 'user', encrypted: true }, KEEP[1], KEEP[2]], { changed: ['user'] }],
    ['the masked flag', [KEEP[0], KEEP[1], { name: 'password', masked: false }], { changed: ['password'] }],
  ])('%s creates a version', async (_, fields, changes) => {
    const { id } = await t.owner.createSecret({ fields: LOGIN });
    expect(await patch(id, { fields })).toMatchObject({ version_number: 2, revision: 2 });
    expect(await versionsOf(id)).toMatchObject([
      { version_number: 2, current: true, changes: { ...none, ...changes } },
      { version_number: 1, current: false },
    ]);
  });

  test('an old version can be read and revealed, but not through another secret', async () => {
    const { id, version_id } = await t.owner.createSecret({ fields: LOGIN });
    await patch(id, { fields: [{ name: 'password', value: 'second' }] });
    expect((await t.owner.ok('GET', `secrets/${id}/versions/${version_id}`)).fields[2].value).toBeNull();
    const old = await t.owner.ok('POST', `secrets/${id}/versions/${version_id}/reveal`);
    expect([old.version_number, old.fields[2].value]).toEqual([1, 'first']);
    expect((await t.owner.events())[0]).toMatchObject({
      action: 'secret.revealed',
      details: { version_number: 1 },
    });
    const other = await t.owner.createSecret();
    expect(outcome(await t.owner.post(`secrets/${other.id}/versions/${version_id}/reveal`))).toBe(
      '404 version_not_found',
    );
  });

  test('encrypting a field seals its earlier plain versions', async () => {
    const { id, version_id } = await t.owner.createSecret({
      fields: [{ name: 'key', value: 'was-plain-1', encrypted: false }],
    });
    await patch(id, { fields: [{ name: 'key', value: 'was-plain-2', encrypted: false }] });
    await patch(id, { fields: [{ name: 'key', encrypted: true }] });
    expect(
      JSON.stringify([await versionsOf(id), await t.vault.sql('select * from secrets, secret_versions')]),
    ).not.toContain('was-plain');
    expect((await t.owner.ok('POST', `secrets/${id}/versions/${version_id}/reveal`)).fields[0].value).toBe(
      'was-plain-1',
    );
  });

  test('masking a field hides its earlier values too', async () => {
    const { id } = await t.owner.createSecret({ fields: [LOGIN[0]] });
    await patch(id, { fields: [{ name: 'user', masked: true }] });
    expect((await versionsOf(id)).map((version) => version.fields[0].value)).toEqual([null, null]);
  });

  test('a stale expected_revision is refused and changes nothing', async () => {
    const { id } = await t.owner.createSecret();
    await patch(id, { title: 'Mine', expected_revision: 1 });
    expect(outcome(await t.owner.patch(`secrets/${id}`, { title: 'Theirs', expected_revision: 1 }))).toBe(
      '409 revision_conflict',
    );
    expect((await t.owner.ok('GET', `secrets/${id}`)).title).toBe('Mine');
  });
});

test('a ciphertext copied to another secret does not open', async () => {
  const [source, target] = [
    await t.owner.createSecret({ fields: [{ name: 'password', value: 'stolen' }] }),
    await t.owner.createSecret(),
  ];
  await t.vault.sql(
    'update secret_versions set ciphertexts = (select ciphertexts from secret_versions where id = $1) where id = $2',
    [source.version_id, target.version_id],
  );
  expect(outcome(await t.owner.post(`secrets/${target.id}/reveal`))).toBe('500 internal_error');
});

test('deleting removes every version, and keeps events that still make sense', async () => {
  const { id } = await t.owner.createSecret({ title: 'Gone', category: 'old' });
  expect(outcome(await t.owner.delete(`secrets/${id}`))).toBe('204');
  expect(await t.vault.sql('select from secret_versions where secret_id = $1', [id])).toEqual([]);
  expect((await t.owner.ok('GET', `secrets/${id}/audit-events`)).items[0]).toMatchObject({
    action: 'secret.deleted',
    details: { snapshot: { title: 'Gone', category: 'old', fields: ['password'] } },
  });
  expect(outcome(await t.owner.get(`secrets/${id}`))).toBe('404 secret_not_found');
});

describe('limits', () => {
  const big = (count: number) =>
    times(count, (index) => ({ name: `f${index}`, value: '\u0001'.repeat(65_536) }));

  test('a list leaves out values that are too large for it, and a read has them', async () => {
    const fields = big(3).map((field) => ({ ...field, encrypted: false }));
    const { id } = await t.owner.createSecret({ title: 'Bulky', fields });
    const listed = async () =>
      (await t.owner.ok('GET', 'secrets?title=Bulky')).items[0].fields.map((field) => field.value?.length);
    expect(await listed()).toEqual([undefined, undefined, undefined]);
    expect((await t.owner.ok('GET', `secrets/${id}`)).fields[0].value).toHaveLength(65_536);
    await patch(id, { fields: [{ name: 'f0' }] });
    expect(await listed()).toEqual([65_536]);
  });

  test('a token that fills a secret’s history learns nothing from it, and leaves the owner room', async () => {
    const token = await t.owner.createToken(['write']);
    const padding = times(63, (index) => ({ name: `f${index}`, value: 'x'.repeat(65_536) }));
    const { id } = await t.owner.createSecret({ fields: [...padding, { name: 'pin', value: '0' }] });
    const withPin = (value: string) => ({
      fields: [...padding.map(({ name }) => ({ name })), { name: 'pin', value }],
    });
    let pin = 0;
    while (pin < 20 && (await token.patch(`secrets/${id}`, withPin(`${pin + 1}`))).status === 200) pin++;
    for (const guess of [`${pin}`, 'wrong'])
      expect(outcome(await token.patch(`secrets/${id}`, withPin(guess)))).toBe('409 conflict');
    expect(outcome(await t.owner.patch(`secrets/${id}`, withPin('rotated')))).toBe('200');
  });

  test('a secret at every limit is accepted', async () => {
    const { id } = await t.owner.createSecret({
      title: 'ﷺ'.repeat(255),
      notes: '😀'.repeat(140),
      fields: big(64),
    });
    expect((await t.owner.reveal(id)).f63).toHaveLength(65_536);
    expect(
      (await t.owner.createSecret({ fields: times(500, (index) => ({ name: `${index}`, value: '' })) }))
        .fields,
    ).toHaveLength(500);
  });

  test.each([
    ['title', { title: '  ' }],
    ['title', { title: 'a\0b' }],
    ['notes', { notes: 'x'.repeat(141) }],
    ['fields', { fields: undefined }],
    ['fields', { fields: big(65) }],
    ['fields', { fields: times(501, (index) => ({ name: `${index}`, value: '' })) }],
    ['fields.0.value', { fields: [{ name: 'a', value: 'é'.repeat(32_769) }] }],
    ['fields.0.value', { fields: [{ name: 'a', value: '\ud800' }] }],
    ['fields.0.value', { fields: [{ name: 'a' }] }],
    [
      'fields.1.name',
      {
        fields: [
          { name: 'a', value: '' },
          { name: ' a ', value: '' },
        ],
      },
    ],
    ['allow_mpc', { allow_mpc: true }],
  ])('a bad %s is refused by name', async (path, change) => {
    const reply = await t.owner.post('secrets', { title: 'T', fields: [], ...change });
    expect(outcome(reply)).toBe('422 validation_error');
    expect(reply.body.error.details.fields[0].path).toBe(path);
  });
});
