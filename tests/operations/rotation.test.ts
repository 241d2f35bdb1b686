import { randomBytes, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { randomKey, wrapKey, wrappingKeyFrom } from '../../src/crypto/keys.ts';
import { holdLock } from '../support/locks.ts';
import { cleanEnv, CLI, freePort, start, waitFor } from '../support/processes.ts';
import { startVault, type Vault } from '../support/vault.ts';
import { EVERYTHING, fillVault } from './support.ts';

let vault: Vault;
let openEverything: Awaited<ReturnType<typeof fillVault>>;
const inData = (name: string) => join(vault.dataDir, name);
const keyOnDisk = () => readFileSync(inData('master.key'), 'utf8').trim();
const newKey = () => randomBytes(32).toString('base64');

/** The ids of the keys that anything is wrapped with. */
const keysInUse = async () =>
  (
    await vault.sql(`select split_part(wrapped_key, '.', 2) as id from vaults
      union select split_part(wrapped_audit_key, '.', 2) from keyring union select wrapping_key_id from keyring`)
  ).map(({ id }) => id);

beforeAll(async () => {
  vault = await startVault({ SECRETS_FEATURE_ENABLED: 'true' });
  openEverything = await fillVault(await vault.signIn({ company: 'Acme' }));
});
afterAll(() => vault.stop());

async function killRotationAt(statement: string) {
  const lock = await holdLock(vault, statement);
  const rotation = start(process.execPath, [CLI, 'rotate-master-key'], {
    env: { ...cleanEnv(), ...vault.env },
  });
  const pid = await lock.blocked();
  rotation.child.kill('SIGKILL');
  await rotation.exited;
  await lock.release();
  await waitFor(
    'its transaction to end',
    async () => (await vault.sql(`select from pg_stat_activity where pid = ${pid}`)).length === 0,
  );
}

test('killed halfway through the vaults, a rotation leaves the old key, and every version opens', async () => {
  const before = keyOnDisk();
  const others = Array.from({ length: 1200 }, () => randomUUID());
  await vault.sql(
    `insert into vaults select id, null, 'other', wrapped, now() from unnest($1::uuid[], $2::text[]) as v (id, wrapped)`,
    [others, others.map((id) => wrapKey(wrappingKeyFrom(before), randomKey().bytes, id))],
  );
  await killRotationAt(
    'select from vaults where id = (select id from vaults order by id offset 600 limit 1) for update',
  );
  expect([keyOnDisk(), await keysInUse()]).toEqual([before, [wrappingKeyFrom(before).id]]);
  await vault.restart();
  expect(await openEverything()).toEqual(EVERYTHING);
});

test('killed between its commit and replacing master.key, a rotation is finished by the next start', async () => {
  const before = keyOnDisk();
  await vault.sql(`
    create function pause() returns trigger language plpgsql as 'begin perform pg_advisory_xact_lock(1); return null; end';
    create constraint trigger pause after update on keyring initially deferred for each row execute function pause()`);
  await killRotationAt('select pg_advisory_xact_lock(1)');
  expect(keyOnDisk()).toBe(before);
  expect(await keysInUse()).not.toContain(wrappingKeyFrom(before).id);

  await vault.restart();
  expect(await keysInUse()).toEqual([wrappingKeyFrom(keyOnDisk()).id]);
  expect(await openEverything()).toEqual(EVERYTHING);
  await vault.sql(`delete from vaults where key_id = 'other'`);
});

test('a rotation replaces the generated key, keeps the old one for backups, and leaves the audit log verifiable', async () => {
  const before = keyOnDisk();
  const { code, stdout, stderr } = await vault.cli(['rotate-master-key']);
  expect([code, stdout]).toEqual([0, expect.stringContaining('2 vaults')]);
  for (const key of [before, keyOnDisk()]) expect(stdout + stderr).not.toContain(key);
  expect(readFileSync(inData(`master.key.retired-${wrappingKeyFrom(before).id}`), 'utf8').trim()).toBe(
    before,
  );
  expect(readdirSync(vault.dataDir).join()).not.toContain('next');
  expect(statSync(inData('master.key')).mode & 0o777).toBe(0o600);

  expect((await vault.anonymous.get('/ready')).status).toBe(503);
  expect(
    (
      await vault.cli(['serve'], {
        GNEXUS_CREDS_MASTER_KEY: before,
        GNEXUS_CREDS_PORT: String(await freePort()),
      })
    ).stderr,
  ).toContain('does not match');
  await vault.restart();
  expect(await openEverything()).toEqual(EVERYTHING);
  expect((await vault.cli(['audit', 'verify'])).stdout).toContain('intact');
});

test('a configured key is rotated to one from a file or standard input, and running it again is safe', async () => {
  const [old, next] = [{ GNEXUS_CREDS_MASTER_KEY: keyOnDisk() }, newKey()];
  const rotate = (args: string[], input?: string) => vault.cli(['rotate-master-key', ...args], old, input);
  const refusals = await Promise.all([
    rotate([]),
    rotate([next]),
    rotate(['--new-key-file', next]),
    rotate(['--new-key-file', '-'], 'short'),
  ]);
  expect(refusals.map(({ code }) => code)).toEqual([1, 2, 1, 1]);
  expect(JSON.stringify(refusals)).not.toContain(next);

  writeFileSync(inData('new.key'), `\ufeff${next}\r\n`, 'utf16le');
  expect((await rotate(['--new-key-file', inData('new.key')])).stdout).toContain(
    'Put it in GNEXUS_CREDS_MASTER_KEY',
  );
  expect(await rotate(['--new-key-file', '-'], next)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('already'),
  });
  await vault.restart({ GNEXUS_CREDS_MASTER_KEY: next });
  expect(await openEverything()).toEqual(EVERYTHING);
});
