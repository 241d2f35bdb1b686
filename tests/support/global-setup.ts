// One real PostgreSQL for the whole run. Each server under test gets a database of its own in it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { leaseEmbedded } from '../../src/db/embedded/lease.ts';

export default async function setup() {
  if (process.env.TEST_DATABASE_URL) return;
  const folder = mkdtempSync(join(tmpdir(), 'creds-test-postgres-'));
  const postgres = await leaseEmbedded(folder, 'command');
  process.env.TEST_DATABASE_URL = postgres.url;
  return async () => {
    await postgres.release();
    rmSync(folder, { recursive: true, force: true });
  };
}
