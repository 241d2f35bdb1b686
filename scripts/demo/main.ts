// `npm run demo [-- --secrets N]`: a throwaway vault of made-up data, deleted when it stops.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { freePort } from '../../src/db/embedded/free-port.ts';
import { root } from '../paths.js';
import { clientOf } from './client.ts';
import { DEMO_PASSPHRASE, seed } from './seed.ts';

const MOST_EXTRA_SECRETS = 100_000;
const CLI = join(root, 'dist/cli.js');

const extraSecrets = Number(
  parseArgs({ options: { secrets: { type: 'string', default: '0' } } }).values.secrets,
);
if (!Number.isInteger(extraSecrets) || extraSecrets < 0 || extraSecrets > MOST_EXTRA_SECRETS) {
  console.error(`--secrets takes a whole number from 0 to ${MOST_EXTRA_SECRETS}.`);
  process.exit(2);
}

const port = await freePort();
const url = `http://localhost:${port}`;
const dataDir = mkdtempSync(join(tmpdir(), 'gnexus-creds-demo-'));

// None of the person's own settings is passed on, so the demo can never reach a real vault.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GNEXUS_|SECRETS?_)/i.test(name))),
  GNEXUS_CREDS_PORT: String(port),
  GNEXUS_CREDS_DATA_DIR: dataDir,
  SECRETS_FEATURE_ENABLED: 'true',
};
const server = spawn(process.execPath, [CLI, 'serve'], {
  env,
  cwd: dataDir,
  stdio: ['ignore', 'ignore', 'pipe'],
});
const stopped = once(server, 'close');
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => server.kill());

function untilRunning(): Promise<void> {
  let output = '';
  return new Promise((resolve, reject) => {
    server.stderr
      .setEncoding('utf8')
      .on('data', (text: string) => (output += text).includes('is running at') && resolve());
    void stopped.then(() => reject(new Error(`The server did not start. ${output}`)));
  });
}

function loginLink(): string {
  const args = [CLI, 'login-link', '--email', 'demo@example.com', '--admin', '--company', 'Example Ltd'];
  return execFileSync(process.execPath, args, { env, cwd: dataDir, encoding: 'utf8', stdio: 'pipe' }).trim();
}

async function fill(): Promise<void> {
  const signedIn = await fetch(`${url}/auth/link`, {
    method: 'POST',
    headers: { origin: url, 'content-type': 'application/json' },
    body: JSON.stringify({ code: new URL(loginLink()).hash.slice(1) }),
  });
  const owner = clientOf(url, {
    origin: url,
    cookie: signedIn.headers.get('set-cookie')?.split(';')[0] ?? '',
  });
  await seed(url, owner, extraSecrets);
  await owner('POST', '/auth/logout');
}

try {
  await untilRunning();
  await fill();
  console.log(`The demo vault is ready. Everything in it is made up, and Ctrl-C deletes it.

Sign in: ${loginLink()}

Protected secrets open with "${DEMO_PASSPHRASE}".`);
} catch (error) {
  if (!server.killed) console.error((error as Error).message);
  process.exitCode = 1;
  server.kill();
}
await stopped;
rmSync(dataDir, { recursive: true, force: true });
