import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { apiClient, type Api } from '../support/api.ts';
import { holdLock } from '../support/locks.ts';
import { runCli, waitFor } from '../support/processes.ts';
import { createDatabase, startVault, type Vault } from '../support/vault.ts';

const PUBLIC_URL = 'https://creds.example.test';
const METRICS_TOKEN = randomBytes(16).toString('hex');

let vault: Vault;
let owner: Api;
let migrations: string[];
let cookie: string;

beforeAll(async () => {
  const env = {
    GNEXUS_CREDS_ENV: 'production',
    GNEXUS_CREDS_PUBLIC_URL: PUBLIC_URL,
    GNEXUS_CREDS_MASTER_KEY: randomBytes(32).toString('base64'),
    GNEXUS_CREDS_DATABASE_URL: await createDatabase(),
    GNEXUS_CREDS_METRICS_ENABLED: 'true',
    GNEXUS_CREDS_METRICS_TOKEN: METRICS_TOKEN,
  };
  migrations = (await Promise.all([runCli(['migrate'], env), runCli(['migrate'], env)])).map(
    ({ stdout }) => stdout,
  );
  vault = await startVault(env);
  const code = (await vault.loginLink()).split('#')[1];
  cookie = (await vault.anonymous.post('/auth/link', { code })).headers.get('set-cookie')!;
  owner = apiClient(vault.url, { cookie: cookie.split(';')[0]!, origin: PUBLIC_URL });
});
afterAll(() => vault.stop());

test('of two migrations at once, one does the work', () => {
  expect(migrations.sort()).toEqual([
    expect.stringMatching(/^Applied 0001-initial, 0002/),
    'The database is up to date.\n',
  ]);
});

test('production prints no sign-in link, and its cookie is Secure', () => {
  expect(vault.server.stderr).not.toContain('login#');
  expect(cookie.split('; ')).toEqual(expect.arrayContaining(['Secure', 'HttpOnly', 'SameSite=Lax']));
});

test.each(['/', '/login', '/api/v1/me', '/auth/login', '/missing.js'])(
  '%s has a strict policy and the security headers',
  async (path) => {
    const headers = Object.fromEntries((await vault.anonymous.get(path)).headers);
    expect(headers).toMatchObject({
      'strict-transport-security': 'max-age=31536000',
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
      'cache-control': 'no-store',
      'content-security-policy': expect.stringMatching(/^default-src 'none'.*frame-ancestors 'none'/),
    });
    expect(headers['content-security-policy']).not.toContain('unsafe');
  },
);

test('metrics need their token, and count by route pattern without naming a secret or a user', async () => {
  const { id } = await owner.createSecret({ title: 'MARK' });
  await owner.reveal(id);
  await owner.get('/api/MARK?q=MARK');
  for (const caller of [vault.anonymous, owner]) expect((await caller.get('/metrics')).status).toBe(401);

  const { text, headers } = await vault.anonymous.get('/metrics', {
    authorization: `Bearer ${METRICS_TOKEN}`,
  });
  expect(headers.get('content-type')).toContain('text/plain; version=0.0.4');
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'gnexus_creds_http_request_duration_seconds_count{method="POST",route="/api/v1/secrets/:id/reveal",status="200"} 1',
      'gnexus_creds_ready 1',
      'gnexus_creds_users{status="active"} 1',
    ]),
  );
  expect(text).not.toMatch(/MARK|[\da-f]{8}-[\da-f]{4}-/);
});

test('on SIGTERM a request in flight finishes, and the server then exits with 0', async () => {
  const lock = await holdLock(vault, 'lock table secrets in share mode');
  const inFlight = owner.createSecret({ title: 'In flight' });
  await lock.blocked();
  const exited = vault.halt();
  await waitFor('the port to close', () =>
    vault.anonymous.get('/health').then(
      () => false,
      () => true,
    ),
  );
  await lock.release();
  expect([(await inFlight).title, await exited]).toEqual(['In flight', 0]);
});

test('metrics are off unless asked for', async () => {
  await vault.restart({ GNEXUS_CREDS_METRICS_ENABLED: '' });
  expect((await vault.anonymous.get('/metrics', { authorization: `Bearer ${METRICS_TOKEN}` })).status).toBe(
    404,
  );
});
