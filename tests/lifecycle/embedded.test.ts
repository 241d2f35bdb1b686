import { once } from 'node:events';
import {
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import { byProcessList, identify } from '../../src/db/embedded/process-identity.ts';
import { serverArguments } from '../../src/db/embedded/settings.ts';
import { outcome, signInWithLink } from '../support/api.ts';
import { freePort, runCli, tempFolder, waitFor, type Env } from '../support/processes.ts';
import { queryAt, startVault } from '../support/vault.ts';

const vault = await startVault({ GNEXUS_CREDS_DATABASE_URL: '' });
afterAll(() => vault.stop());

const keyFile = join(vault.dataDir, 'master.key');
const lockFile = join(vault.dataDir, 'postgres/18/postmaster.pid');
const postmaster = () => readFileSync(lockFile, 'utf8').split('\n');
const greeting = vault.server.stderr;
const owner = await signInWithLink(vault.url, /http\S+#\S+/.exec(greeting)![0]);
const { id } = await owner.createSecret();
const stillOpens = async () => expect(await owner.reveal(id)).toEqual({ password: 'hunter2' });

async function refusal(env: Env) {
  const { code, stdout, stderr } = await vault.cli(['serve'], env);
  expect([code, stdout, stderr.trim().split('\n').length]).toEqual([1, '', 1]);
  return stderr;
}

test('the first start makes a private key, says to back it up, and keeps the link out of the JSON log', () => {
  expect(greeting).toMatch(/master\.key\nBack it up/);
  expect(statSync(keyFile).mode & 0o777).toBe(0o600);
  expect(
    vault.server.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg),
  ).toContain('listening');
  expect(vault.server.stdout).not.toContain('login#');
});

test('PostgreSQL listens on loopback only, and not with its library’s default password', async () => {
  const [, , , port, socketFolder, address] = postmaster();
  expect([socketFolder, address]).toEqual(['', '127.0.0.1']);
  await expect(
    queryAt(`postgresql://gnexus_creds:password@127.0.0.1:${port}/postgres`, 'select 1'),
  ).rejects.toThrow(/password authentication failed/);
});

test.each([
  ['this system', identify],
  ['ps, as on macOS', byProcessList],
])('%s tells our PostgreSQL from another folder’s, and from another program', (_, ask) => {
  const [pid, , , port] = postmaster().map(Number) as [number, number, number, number];
  const ours = { pid, port, folder: join(vault.dataDir, 'postgres/18') };
  expect(ask(ours)).toBe('ours');
  expect(ask({ pid, port: port + 1, folder: vault.dataDir })).not.toBe('ours');
  expect(ask({ ...ours, folder: vault.dataDir })).toBe('other');
  expect(ask({ ...ours, pid: process.pid })).toBe('other');
});

test('on macOS, commits are flushed through the drive’s cache', () => {
  expect(serverArguments(1, 'darwin')).toContain('wal_sync_method=fsync_writethrough');
  expect(serverArguments(1, 'linux').join()).not.toContain('wal_sync_method');
});

test('a second start on the same data gets one sentence, and disturbs nothing', async () => {
  expect(await refusal({ GNEXUS_CREDS_PORT: String(await freePort()) })).toMatch(
    /already running on the data in/,
  );
  await stillOpens();
});

test('a busy port gets one sentence, before anything is created', async () => {
  const other = createServer().listen(0, '127.0.0.1');
  await once(other, 'listening');
  const folder = tempFolder();
  expect(
    await refusal({
      GNEXUS_CREDS_PORT: String((other.address() as any).port),
      GNEXUS_CREDS_DATA_DIR: folder,
    }),
  ).toMatch(/Port \d+ is already in use/);
  expect(readdirSync(folder)).toEqual([]);
  other.close();
  rmSync(folder, { recursive: true });
});

test('an unreachable database gets one sentence, without its password', async () => {
  const url = `postgresql+psycopg://user:s3cret@127.0.0.1:${await freePort()}/db`;
  const sentence = await refusal({
    GNEXUS_CREDS_PORT: String(await freePort()),
    GNEXUS_CREDS_DATABASE_URL: url,
  });
  expect(sentence).toMatch(/^Cannot reach the database at 127/);
  expect(sentence).not.toContain('s3cret');
});

test.each([
  ['GNEXUS_CREDS_PORT', 'http'],
  ['GNEXUS_CREDS_ENV', 'prod'],
  ['GNEXUS_CREDS_PUBLIC_URL', 'https://example.test/path'],
  ['SECRET_EXPIRATION_CHECK_CRON', 'daily'],
])('a bad %s is named', async (name, value) => {
  expect(await refusal({ [name]: value })).toContain(name);
});

test('Ctrl-C stops everything, and commands work while it is stopped', async () => {
  expect(await vault.halt('SIGINT')).toBe(0);
  expect(existsSync(lockFile)).toBe(false);
  expect(await vault.loginLink()).toMatch(/^http\S+$/);
  expect(existsSync(lockFile)).toBe(false);
});

test('a wrong or missing master key gets one sentence, and no new key is made', async () => {
  expect(await refusal({ GNEXUS_CREDS_MASTER_KEY: 'x'.repeat(32) })).toMatch(/master key does not match/);
  expect(await refusal({ GNEXUS_CREDS_MASTER_KEY: 'short' })).toMatch(/at least 32/);
  renameSync(keyFile, `${keyFile}.away`);
  expect(await refusal({})).toMatch(/needs its master key/);
  expect([existsSync(keyFile), existsSync(lockFile)]).toEqual([false, false]);
});

test('data survives a restart, with the key file saved again by a Windows editor', async () => {
  writeFileSync(keyFile, `\ufeff${readFileSync(`${keyFile}.away`, 'utf8').trim()}\r\n`, 'utf16le');
  await vault.restart();
  expect(vault.server.stderr).not.toContain('login#');
  await stillOpens();
});

test('after kill -9 the next start takes over the orphaned database', async () => {
  const [pid] = postmaster();
  await vault.restart({}, 'SIGKILL');
  expect(postmaster()[0]).toBe(pid);
  await stillOpens();
});

test('after kill -9 of PostgreSQL the server brings it back', async () => {
  const [pid] = postmaster();
  process.kill(Number(pid), 'SIGKILL');
  expect(outcome(await vault.anonymous.get('/health'))).toBe('200');
  // The server removes the old lock file at a moment of its own, so a read may find none.
  const isReplaced = async () => (await readFile(lockFile, 'utf8').catch(() => pid)).split('\n')[0] !== pid;
  await waitFor(
    'recovery',
    async () => (await isReplaced()) && (await vault.anonymous.get('/ready')).status === 200,
  );
  await stillOpens();
});

test('after a power cut, a lock file whose process id now belongs to another program is no obstacle', async () => {
  const [pid, ...rest] = postmaster();
  await vault.halt('SIGKILL');
  process.kill(Number(pid), 'SIGKILL');
  writeFileSync(lockFile, [process.pid, ...rest].join('\n'));
  await vault.restart();
  await stillOpens();
  expect((await vault.cli(['audit', 'verify'])).code).toBe(0);
});

test('commands that race on an empty folder end up with one database and one key', async () => {
  const env = { GNEXUS_CREDS_DATA_DIR: tempFolder(), GNEXUS_CREDS_PORT: String(await freePort()) };
  const results = await Promise.all([
    runCli(['login-link'], env),
    runCli(['login-link'], env),
    runCli(['migrate'], env),
  ]);
  expect(results.map(({ code, stderr }) => (code === 0 ? 0 : stderr))).toEqual([0, 0, 0]);
  expect(readdirSync(join(env.GNEXUS_CREDS_DATA_DIR, 'postgres'))).toEqual(['18']);
  expect((await runCli(['audit', 'verify'], env)).stdout).toContain('2 chains');
  rmSync(env.GNEXUS_CREDS_DATA_DIR, { recursive: true });
});

test('a lock file that a starting PostgreSQL has yet to fill is left alone, until it is clearly abandoned', async () => {
  const env = { GNEXUS_CREDS_DATA_DIR: tempFolder(), GNEXUS_CREDS_PORT: String(await freePort()) };
  await runCli(['migrate'], env);
  const unfilled = join(env.GNEXUS_CREDS_DATA_DIR, 'postgres/18/postmaster.pid');
  writeFileSync(unfilled, '');
  const command = runCli(['login-link'], env);
  for (let look = 0; look < 30; look++) {
    utimesSync(unfilled, new Date(), new Date());
    await sleep(100);
    expect(readFileSync(unfilled, 'utf8')).toBe('');
  }
  utimesSync(unfilled, new Date(0), new Date(0));
  expect((await command).stdout).toContain('/login#');
  rmSync(env.GNEXUS_CREDS_DATA_DIR, { recursive: true });
});
