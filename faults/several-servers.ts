import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { SCOPES } from '../src/contract/vocabulary.ts';
import { apiClient, outcome, type Api } from '../tests/support/api.ts';
import { waitFor } from '../tests/support/processes.ts';
import { queryAt, startVault, type Vault } from '../tests/support/vault.ts';
import { checkLedger } from './ledger.ts';
import { startLoad } from './mixed-load.ts';
import { check, skipForLackOf, type Run } from './report.ts';
import { folderOf, startPgBouncer, startPostgres, type Service } from './system-postgres.ts';

type Three<Item> = [Item, Item, Item];

const JOB_EVERY_SECONDS = 2;
const RATE_LIMIT = 20;

export async function severalServers(run: Run): Promise<void> {
  const [binaries, bouncerBinaries] = [folderOf('initdb'), folderOf('pgbouncer')];
  if (!binaries) return skipForLackOf('postgresql pgbouncer', 'three servers on an external PostgreSQL');
  const postgres = await startPostgres(binaries, run.defer);
  const [{ server_version }] = await queryAt(postgres.url, 'show server_version');
  if (!run.quick || !bouncerBinaries) {
    console.log(`  on PostgreSQL ${server_version}`);
    await threeServers(run, postgres, postgres, 'direct');
  }

  if (!bouncerBinaries) return skipForLackOf('pgbouncer', 'three servers through PgBouncer');
  console.log(`  on PostgreSQL ${server_version}, through PgBouncer in transaction mode`);
  await threeServers(run, postgres, await startPgBouncer(bouncerBinaries, postgres, run.defer), 'pooled');
}

async function threeServers(run: Run, postgres: Service, entrance: Service, database: string): Promise<void> {
  await queryAt(postgres.url, `create database ${database}`);
  const env = {
    GNEXUS_CREDS_DATABASE_URL: new URL(database, entrance.url).href,
    GNEXUS_CREDS_MASTER_KEY: randomBytes(32).toString('hex'),
    SECRET_EXPIRATION_CHECK_CRON: `*/${JOB_EVERY_SECONDS} * * * * *`,
  };
  const starting = [startVault(env), startVault(env), startVault(env)] as const;
  for (const vault of starting) run.defer(async () => (await vault.catch(() => undefined))?.stop());
  const vaults = await Promise.all(starting);
  const [first] = vaults;

  await check('three servers started together on an empty database migrate it once', async () => {
    for (const { anonymous } of vaults) assert.equal((await anonymous.get('/ready')).status, 200);
    assert.deepEqual(await first.sql('select count(*)::int from keyring'), [{ count: 1 }]);
  });

  const owner = await first.signIn();
  await checkSharedState(vaults, await first.newUser());
  await check('each scheduled job runs once', () => jobsRunOnce(vaults));

  const { token } = await owner.createToken([...SCOPES]);
  const urls = vaults.map((vault) => vault.url);
  const load = startLoad(urls, token, run.seed);
  run.defer(load.stop);
  await check('they serve one vault together with no failure', async () => {
    await load.progress(run.quick ? 200 : 3000);
    assert.deepEqual([...load.ledger.failures], []);
  });
  await check('PostgreSQL is stopped and started: 503, then recovery with no restart', async () => {
    await postgres.stop();
    const replies = await Promise.all(vaults.map((vault) => vault.anonymous.get('/ready')));
    await postgres.start();
    assert.deepEqual(new Set(replies.map(outcome)), new Set(['503 unavailable']));
    for (const { anonymous } of vaults)
      await waitFor('/ready', async () => (await anonymous.get('/ready')).status === 200);
    await load.progress(100);
  });
  await load.stop();
  await checkLedger(first, owner, load.ledger, ['503 unavailable']);

  await check('they share one rate limit', async () => {
    const limit = { GNEXUS_CREDS_RATE_LIMIT_MAX_SENSITIVE_REQUESTS: String(RATE_LIMIT) };
    const script = await owner.createToken(['reveal']);
    const { id } = await owner.createSecret();
    await Promise.all(vaults.map((vault) => vault.restart(limit)));
    const outcomes = await revealAtOnce(onEach(vaults, script), id, RATE_LIMIT);
    assert.deepEqual(outcomes, { 200: RATE_LIMIT, '429 rate_limited': 2 * RATE_LIMIT });
    assert.equal(
      (await owner.ok('GET', `secrets/${id}/audit-events?action=secret.revealed`)).total,
      RATE_LIMIT,
    );
  });
  await Promise.all(vaults.map((vault) => vault.halt()));
}

/** The same caller, at each server's address. */
function onEach(vaults: Three<Vault>, { headers }: Api): Three<Api> {
  return vaults.map(({ url }) => apiClient(url, { ...headers, origin: url })) as Three<Api>;
}

/** Counts the outcomes of `times` parallel reveals on every server. */
async function revealAtOnce(callers: Api[], id: string, times: number): Promise<Record<string, number>> {
  const sent = callers.flatMap((api) =>
    Array.from({ length: times }, () => api.post(`secrets/${id}/reveal`)),
  );
  const counts: Record<string, number> = {};
  for (const kind of (await Promise.all(sent)).map(outcome)) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}

async function checkSharedState(vaults: Three<Vault>, user: Api): Promise<void> {
  const owners = onEach(vaults, user);

  await check('an approval asked on one and given on another is spent exactly once', async () => {
    const agents = onEach(vaults, await user.createToken(['mcp', 'reveal']));
    const { id } = await user.createSecret({ allow_mcp: true, agent_reveal: 'ask' });
    const asked = await agents[0].post(`secrets/${id}/reveal`);
    await owners[1].ok('POST', `approvals/${asked.body.error.details.approval_id}/approve`);
    assert.deepEqual(await revealAtOnce(agents, id, 4), { 200: 1, '403 approval_required': 11 });
  });

  await check('a closed flag, a revoked token and an ended session hold on the next request', async () => {
    for (const owner of owners) {
      const script = await user.createToken(['reveal']);
      const scripts = onEach(vaults, script);
      const { id } = await user.createSecret();
      assert.deepEqual(await revealAtOnce(scripts, id, 1), { 200: 3 });
      await owner.ok('PATCH', `secrets/${id}`, { allow_rest_api: false });
      assert.deepEqual(await revealAtOnce(scripts, id, 1), { '404 secret_not_found': 3 });
      await owner.ok('DELETE', `api-tokens/${script.id}`);
      assert.deepEqual(await revealAtOnce(scripts, id, 1), { '401 unauthorized': 3 });
    }
    await owners[2].ok('POST', '/auth/logout');
    for (const owner of owners) assert.equal((await owner.get('secrets')).status, 401);
  });
}

/** A trigger notes each claim of a job. Two in one scheduled period would be a double run. */
async function jobsRunOnce(vaults: Three<Vault>): Promise<string> {
  const { sql } = vaults[0];
  await sql(`
    create table claims (at timestamptz);
    create function note_claim() returns trigger language plpgsql as
      'begin insert into claims values (new.last_run_at); return null; end';
    create trigger note_claim after update on job_runs for each row
      when (new.name = 'expiry' and not new.finished) execute function note_claim()`);
  const claims = await waitFor('the job to run twice', async () => {
    const rows = await sql('select at from claims');
    return rows.length >= 2 ? rows : undefined;
  });
  const periods = claims.map(({ at }) => Math.floor(Number(at) / 1000 / JOB_EVERY_SECONDS));
  assert.equal(new Set(periods).size, periods.length, 'A job ran twice in one period.');
  const tidied = vaults.flatMap((vault) => vault.server.stdout.match(/"job":"tidy".*job finished/g) ?? []);
  // Due at the first start, and again only if the run crosses its time of the hour.
  assert.ok(
    tidied.length === 1 || (tidied.length === 2 && new Date().getMinutes() === 17),
    `${tidied.length} tidy runs`,
  );
  return `${periods.length} periods`;
}
