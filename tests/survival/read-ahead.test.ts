// A reveal reads its secret together with its token, as JSON. Neither may change what it answers.
import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Api } from '../support/api.ts';
import { waitFor } from '../support/processes.ts';
import { createDatabase, queryAt, startVault, type Vault } from '../support/vault.ts';

let vault: Vault;
let owner: Api;

beforeAll(async () => {
  const database = await createDatabase();
  await queryAt(
    database,
    `alter database ${new URL(database).pathname.slice(1)} set timezone = 'Asia/Tokyo'`,
  );
  vault = await startVault({ GNEXUS_CREDS_DATABASE_URL: database });
  owner = await vault.signIn();
});
afterAll(() => vault.stop());

test('a reveal whose body is held back until the secret is closed gets nothing', async () => {
  const script = await owner.createToken(['reveal']);
  const { id } = await owner.createSecret();
  const held = request(`${vault.url}/api/v1/secrets/${id}/reveal`, {
    method: 'POST',
    headers: { ...script.headers, 'content-type': 'application/json', 'content-length': 2 },
  });
  held.write('{');
  await waitFor(
    'the token to be checked',
    async () => (await owner.ok('GET', 'api-tokens')).items[0].last_used_at,
  );
  await owner.ok('PATCH', `secrets/${id}`, { allow_rest_api: false });
  const [reply] = await once(held.end('}'), 'response');
  expect(reply.resume().statusCode).toBe(404);
});

test('the earliest and latest times come back exactly, whatever the database’s time zone', async () => {
  const times = { created_at: '1601-01-01T00:00:00.123Z', expires_at: '9999-12-31T23:59:59.999Z' };
  const secrets = [{ title: 'Ancient', ...times, fields: [{ name: 'password', value: 'old' }] }];
  await owner.ok('POST', 'import', { format: 'gnexus-creds-export', version: 1, secrets });
  const [{ id }] = (await owner.ok('GET', 'secrets?q=ancient')).items;
  expect(await owner.ok('POST', `secrets/${id}/reveal`)).toMatchObject(times);
});
