import { expect, onTestFinished, test } from 'vitest';
import { apiClient } from '../support/api.ts';
import { waitFor } from '../support/processes.ts';
import { createDatabase, startVault } from '../support/vault.ts';
import { startRelay } from './relay.ts';

test('a server that vanishes while it holds the audit chain does not stop the others', async () => {
  const database = await createDatabase();
  const relay = await startRelay(database);
  const key = { GNEXUS_CREDS_MASTER_KEY: 'f3b1c9d27a4e86051c7d9e2b4a6f8031' };
  const survivor = await startVault({ ...key, GNEXUS_CREDS_DATABASE_URL: database });
  const doomed = await startVault({ ...key, GNEXUS_CREDS_DATABASE_URL: relay.url });
  onTestFinished(async () => {
    relay.close();
    await Promise.all([survivor.stop(), doomed.stop()]);
  });
  const owner = await survivor.signIn();
  const script = await owner.createToken(['write', 'reveal']);
  const { id } = await owner.createSecret();

  relay.silenceAfter('from "audit_chains" where "id" = $1 for update');
  const unanswered = apiClient(doomed.url, script.headers).patch(`secrets/${id}`, { title: 'Never saved' });
  await waitFor('the chain to be held', async () => {
    const holders = await survivor.sql(
      "select from pg_stat_activity where datname = current_database() and state = 'idle in transaction' and query like '%audit_chains%'",
    );
    return relay.isSilent() && holders.length > 0;
  });

  await waitFor('a reveal', async () => (await script.post(`secrets/${id}/reveal`)).status === 200, 30_000);
  relay.restore();
  expect((await unanswered).status).toBe(503);
  expect((await owner.ok('GET', `secrets/${id}`)).title).toBe('A secret');
  expect((await owner.ok('GET', 'audit-events/verification')).ok).toBe(true);
});
