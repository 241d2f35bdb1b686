import { expect, onTestFinished, test } from 'vitest';
import { sampleExport } from '../../bench/sample-secrets.ts';
import { waitFor } from '../support/processes.ts';
import { startVault } from '../support/vault.ts';

const SECRETS = 8000;

test('an import into a vault that the statistics take for empty does not reread it for each secret', async () => {
  const vault = await startVault();
  onTestFinished(() => vault.stop());
  await (await vault.newUser()).ok('POST', 'import', sampleExport(2000));
  await (await vault.newUser()).ok('POST', 'import', sampleExport(SECRETS));

  // A connection reports its counts when it closes, at the latest.
  await vault.halt();
  const { read } = await waitFor('the counts', async () => {
    const [counts] = await vault.sql(
      "select n_tup_ins::int as added, (seq_tup_read + idx_tup_fetch)::int as read from pg_stat_user_tables where relname = 'secrets'",
    );
    return counts.added > SECRETS && counts;
  });
  expect(read).toBeLessThan(10 * SECRETS);
});
