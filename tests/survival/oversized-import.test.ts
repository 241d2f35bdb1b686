import { afterAll, beforeAll, expect, test } from 'vitest';
import { outcome, type Api } from '../support/api.ts';
import { startVault, type Vault } from '../support/vault.ts';

let vault: Vault;
let owner: Api;

beforeAll(async () => {
  vault = await startVault({ NODE_OPTIONS: '--max-old-space-size=128' });
  owner = await vault.signIn();
});
afterAll(() => vault.stop());

const importing = (secrets: object[]) =>
  owner.post('import', { format: 'gnexus-creds-export', version: 1, secrets });

test('a history with half a million mistakes is refused at the first bad version, in a small heap', async () => {
  const good = { fields: [{ name: 'password', value: 'old' }] };
  const bad = Array(1000).fill({ fields: Array(500).fill({}) });
  const reply = await importing([{ title: 'Long', ...good, versions: [good, ...bad] }]);
  expect(outcome(reply)).toBe('422 validation_error');
  expect(reply.body.error.details.fields[0].path).toBe('secrets.0.versions.1.fields.0.name');
});

test('a text larger than the heap can hold twice is refused unparsed, as a key or as a value', async () => {
  const text = 'x'.repeat(70 * 1024 * 1024);
  expect(outcome(await owner.post('import', `{"${text}":0}`))).toBe('413 payload_too_large');
  expect(outcome(await importing([{ title: text, fields: [] }]))).toBe('413 payload_too_large');
});
