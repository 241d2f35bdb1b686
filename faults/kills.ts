import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { SCOPES } from '../src/contract/vocabulary.ts';
import { openCluster } from '../src/db/embedded/cluster.ts';
import { waitFor } from '../tests/support/processes.ts';
import { queryAt, startVault } from '../tests/support/vault.ts';
import { checkLedger } from './ledger.ts';
import { startLoad } from './mixed-load.ts';
import { seededRandom } from './random.ts';
import { check, type Run } from './report.ts';

/** Four kinds of kill in turn: the server dies in 50 rounds, and so does the postmaster. */
const CYCLES = 25;
const REQUESTS_BETWEEN_KILLS = 60;

function kill(pids: number[]): void {
  for (const pid of pids) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It went down with one of the others.
    }
  }
}

/** `kill -9` under mixed load, on the embedded PostgreSQL, which has to come back by itself. */
export async function kills({ quick, seed, defer }: Run): Promise<void> {
  const vault = await startVault({ GNEXUS_CREDS_DATABASE_URL: '' });
  const cluster = await openCluster(vault.dataDir);
  defer(() => vault.stop());
  defer(() => vault.halt().then(cluster.stop));
  const owner = await vault.signIn();
  const load = startLoad([vault.url], (await owner.createToken([...SCOPES])).token, seed);
  defer(load.stop);

  const postmaster = (): { pid: number; port: number } => cluster.running() ?? assert.fail('No postmaster');
  const sql = (text: string): ReturnType<typeof queryAt> => queryAt(cluster.urlFor(postmaster().port), text);
  const pidsWhere = async (condition: string): Promise<number[]> =>
    (await sql(`select pid from pg_stat_activity where pid <> pg_backend_pid() and ${condition}`)).map(
      (row) => row.pid,
    );

  const victims: Record<string, () => Promise<unknown>> = {
    'the server': () => vault.restart({}, 'SIGKILL'),
    async 'the postmaster'() {
      const { pid } = postmaster();
      kill([pid]);
      await waitFor('another postmaster', () => (cluster.running()?.pid ?? pid) !== pid);
    },
    async 'the server and all of PostgreSQL'() {
      kill([postmaster().pid, ...(await pidsWhere('true'))]);
      await vault.restart({}, 'SIGKILL');
    },
    'one backend': async () => kill((await pidsWhere("application_name = 'gnexus-creds'")).slice(0, 1)),
  };

  await check('commits are durable: fsync, synchronous_commit and full_page_writes are on', async () => {
    for (const setting of ['fsync', 'synchronous_commit', 'full_page_writes'])
      assert.deepEqual(await sql(`show ${setting}`), [{ [setting]: 'on' }]);
  });

  await check(`it serves again after kill -9 of ${Object.keys(victims).join(', of ')}`, async () => {
    const random = seededRandom(seed);
    let [rounds, slowest] = [0, 0];
    await load.progress(REQUESTS_BETWEEN_KILLS);
    for (let cycle = 0; cycle < (quick ? 1 : CYCLES); cycle++) {
      for (const strike of Object.values(victims)) {
        await sleep(random.below(200));
        const struck = performance.now();
        await strike();
        await load.progress(REQUESTS_BETWEEN_KILLS);
        slowest = Math.max(slowest, performance.now() - struck);
        rounds += 1;
      }
    }
    return `${rounds} rounds, slowest return ${(slowest / 1000).toFixed(1)} s`;
  });
  await load.stop();
  await checkLedger(vault, owner, load.ledger, ['503 unavailable', 'no reply']);
}
