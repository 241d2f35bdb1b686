import { expect, test } from 'vitest';
import { unwrapKey, wrappingKeyFrom } from '../../src/crypto/keys.ts';
import { unseal } from '../../src/crypto/seal.ts';
import { outcome } from '../support/api.ts';
import { tally, times, useVault } from '../support/fixture.ts';
import { connectAgent } from '../support/mcp.ts';

const MASTER_KEY = 'a master key of thirty-two characters or more';
const t = useVault({ GNEXUS_CREDS_MASTER_KEY: MASTER_KEY });
const elsewhere = useVault();

const passphrase = 'côrrect horse';
const reveal = async (id: string, given?: string) =>
  outcome(await t.owner.post(`secrets/${id}/reveal`, { passphrase: given }));
const patch = (id: string, change: object) => t.owner.patch(`secrets/${id}`, change);
const withValue = (value: string) => ({ fields: [{ name: 'password', value }] });

test('it is needed to reveal and to change values, but not for metadata', async () => {
  expect(outcome(await t.owner.post('secrets', { title: 'T', fields: [], passphrase: '7 chars' }))).toBe(
    '422 validation_error',
  );
  const { id, has_passphrase } = await t.owner.createSecret({ passphrase });
  expect(has_passphrase).toBe(true);
  expect([await reveal(id), await reveal(id, 'wrong')]).toEqual([
    '403 passphrase_required',
    '403 passphrase_invalid',
  ]);
  expect((await t.owner.events())[0]).toMatchObject({
    action: 'access.failed',
    secret_id: id,
    details: { code: 'passphrase_invalid' },
  });
  for (const change of [
    withValue('x'),
    { fields: [] },
    { fields: [{ name: 'password', encrypted: false }] },
    { new_passphrase: null },
  ]) {
    expect(outcome(await patch(id, change))).toBe('403 passphrase_required');
  }
  expect(outcome(await patch(id, { title: 'Renamed', fields: [{ name: 'password' }] }))).toBe('200');
  expect(outcome(await patch(id, { ...withValue('second'), passphrase }))).toBe('200');
  expect(await t.owner.reveal(id, { passphrase: passphrase.normalize('NFD') })).toEqual({
    password: 'second',
  });
});

test('it covers every version, so that the database and master key do not open them', async () => {
  const { id, version_id } = await t.owner.createSecret(withValue('first value'));
  await patch(id, withValue('second value'));
  const withMasterKey = async () => {
    const rows = await t.vault.sql(
      `select vault_id, key_id, wrapped_key, version.id, ciphertexts from secret_versions as version
       join secrets on secrets.id = secret_id join vaults on vaults.id = vault_id where secret_id = $1 order by version.version_number`,
      [id],
    );
    return rows.map((row) => {
      const key = {
        id: row.key_id,
        bytes: unwrapKey(wrappingKeyFrom(MASTER_KEY), row.wrapped_key, row.vault_id),
      };
      return String(unseal(key, row.ciphertexts[0], ['field', row.vault_id, id, row.id, 'password']));
    });
  };
  const revealFirst = async (given?: string) =>
    (await t.owner.ok('POST', `secrets/${id}/versions/${version_id}/reveal`, { passphrase: given })).fields[0]
      .value;
  expect(await withMasterKey()).toEqual(['first value', 'second value']);

  expect((await patch(id, { passphrase })).body).toMatchObject({ has_passphrase: true, version_number: 2 });
  expect((await withMasterKey()).join()).not.toContain('value');
  expect(await revealFirst(passphrase)).toBe('first value');

  await patch(id, { passphrase, new_passphrase: 'another one' });
  expect([await reveal(id, passphrase), await revealFirst('another one')]).toEqual([
    '403 passphrase_invalid',
    'first value',
  ]);

  await patch(id, { passphrase: 'another one', new_passphrase: null });
  expect(await revealFirst()).toBe('first value');
  expect(
    (await t.owner.events('action=secret.passphrase_changed')).map((event) => event.details.passphrase),
  ).toEqual(['removed', 'changed', 'set']);
});

test('an old version revealed while a passphrase is being set is right, or refused', async () => {
  const { id, version_id } = await t.owner.createSecret(withValue('first'));
  await patch(id, withValue('second'));
  const seen = new Set<string>();
  const keepRevealing = async () => {
    for (let attempt = 0; attempt < 2000 && !seen.has('passphrase_required'); attempt++) {
      const { body } = await t.owner.post(`secrets/${id}/versions/${version_id}/reveal`);
      seen.add(body.error?.code ?? body.fields[0].value);
    }
  };
  await Promise.all([...times(6, keepRevealing), patch(id, { passphrase })]);
  expect([...seen].filter((answer) => answer !== 'first')).toEqual(['passphrase_required']);
});

test('ten wrong attempts a minute, parallel ones included, while right ones are free', async () => {
  const [guessed, other] = [
    await t.owner.createSecret({ passphrase }),
    await t.owner.createSecret({ passphrase }),
  ];
  expect(tally(await Promise.all(times(20, () => reveal(guessed.id, 'wrong'))))).toEqual({
    '403 passphrase_invalid': 10,
    '429 rate_limited': 10,
  });
  const token = await t.owner.createToken(['reveal']);
  expect(outcome(await token.post(`secrets/${guessed.id}/reveal`, { passphrase }))).toBe('429 rate_limited');
  expect(tally(await Promise.all(times(12, () => reveal(other.id, passphrase))))).toEqual({ 200: 12 });
});

test('other requests are answered while derivations are waiting', async () => {
  const [locked, plain] = [await t.owner.createSecret({ passphrase }), await t.owner.createSecret()];
  const finished: string[] = [];
  const slow = times(8, () => reveal(locked.id, passphrase).then(() => finished.push('locked')));
  await Promise.race(slow);
  await t.owner.reveal(plain.id).then(() => finished.push('plain'));
  await Promise.all(slow);
  expect(finished.at(-1)).toBe('locked');
});

test('an agent never opens it, even with the passphrase', async () => {
  const { id } = await t.owner.createSecret({ passphrase, allow_mcp: true });
  const token = await t.owner.createToken(['mcp', 'reveal', 'write', 'use']);
  const agent = await connectAgent(t.vault.url, token.token);
  const calls = {
    reveal_secret: {},
    get_totp_code: {},
    use_secret: { url: 'http://127.0.0.1/' },
    update_secret: withValue('x'),
  };
  for (const [tool, args] of Object.entries(calls))
    expect(await agent.outcome(tool, { secret_id: id, passphrase, ...args })).toBe('forbidden');
  expect(await agent.outcome('create_secret', { title: 'T', fields: [], passphrase })).toBe('forbidden');
  expect(outcome(await token.post(`secrets/${id}/reveal`, { passphrase }))).toBe('403 forbidden');
  await agent.close();
});

test('an export keeps it sealed, and it opens with the same passphrase on another server', async () => {
  const user = await t.vault.newUser();
  const { id } = await user.createSecret({
    passphrase,
    fields: [
      { name: 'password', value: 'old value' },
      { name: 'pin', value: 'kept value' },
    ],
  });
  await user.ok('PATCH', `secrets/${id}`, {
    passphrase,
    fields: [{ name: 'password', value: 'new value' }, { name: 'pin' }],
  });
  const exported = await user.post('export');
  expect(exported.text).not.toMatch(/(old|new|kept) value/);
  expect(await user.ok('POST', 'import', exported.text)).toEqual({ created: 0, skipped: 1 });

  const { owner } = elsewhere;
  await owner.ok('POST', 'import', exported.text);
  const [copy] = (await owner.ok('GET', 'secrets')).items;
  const [latest, first] = (await owner.ok('GET', `secrets/${copy.id}/versions`)).items;
  expect(outcome(await owner.post(`secrets/${copy.id}/reveal`))).toBe('403 passphrase_required');
  expect(await owner.reveal(copy.id, { passphrase })).toEqual({ password: 'new value', pin: 'kept value' });
  expect(
    (await owner.ok('POST', `secrets/${copy.id}/versions/${first.id}/reveal`, { passphrase })).fields[0]
      .value,
  ).toBe('old value');
  expect(latest.changes.changed).toEqual(['password']);

  exported.body.secrets[0].fields[0].name = 'renamed';
  await owner.ok('POST', 'import', exported.body);
  const [edited] = (await owner.ok('GET', 'secrets?q=renamed')).items;
  expect((await owner.post(`secrets/${edited.id}/reveal`, { passphrase })).body.error.message).toMatch(
    /"renamed" does not open/,
  );

  exported.body.secrets[0].passphrase_lock.memory_kib = 8_000_000;
  expect(outcome(await owner.post('import', exported.body))).toBe('422 validation_error');
});
