import pg from 'pg';
import { onTestFinished } from 'vitest';
import { waitFor } from './processes.ts';
import type { Vault } from './vault.ts';

/** Holds the locks that `statement` takes, to stop another process at a known point. The test's end frees them. */
export async function holdLock(vault: Vault, statement: string, values: unknown[] = []) {
  const client = new pg.Client({ connectionString: vault.env.GNEXUS_CREDS_DATABASE_URL });
  await client.connect();
  const release = () => client.end();
  onTestFinished(release);
  await client.query('begin');
  await client.query(statement, values);
  const blocked = `select pid from pg_stat_activity where ${(client as any).processID} = any(pg_blocking_pids(pid))`;
  return {
    /** Goes on in the same transaction. */
    query: (text: string, values?: unknown[]) => client.query(text, values),
    /** The process id of the connection that ran into them. */
    blocked: async (): Promise<number> =>
      (await waitFor('the lock to be hit', async () => (await vault.sql(blocked))[0])).pid,
    release,
  };
}
