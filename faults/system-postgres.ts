// A cluster and a PgBouncer of our own, from the system's packages, on loopback and in a temporary folder.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { unprivilegedAccount } from '../src/db/embedded/account.ts';
import { freePort, run, start, tempFolder, waitFor } from '../tests/support/processes.ts';
import { queryAt } from '../tests/support/vault.ts';
import type { Run } from './report.ts';

export interface Service {
  /** Of the database `postgres`. */
  url: string;
  stop(): Promise<unknown>;
  start(): Promise<unknown>;
}

const DEBIAN_VERSIONS = '/usr/lib/postgresql';
const USER = 'faults';
const account = unprivilegedAccount();
const options = { ...account, cwd: '/', env: { LC_ALL: 'C' } };

/** The folder that holds a program. Debian keeps these two off an ordinary user's PATH. */
export function folderOf(program: 'initdb' | 'pgbouncer'): string | undefined {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).sort().reverse() : [];
  return [
    ...versions.map((version) => join(DEBIAN_VERSIONS, version, 'bin')),
    ...(process.env.PATH ?? '').split(delimiter),
    '/usr/sbin',
  ].find((folder) => existsSync(join(folder, program)));
}

function scratchFolder(defer: Run['defer']): string {
  const folder = tempFolder();
  defer(() => rmSync(folder, { recursive: true, force: true }));
  if (account) chownSync(folder, account.uid, account.gid);
  return folder;
}

async function startService(
  url: string,
  [program, ...args]: [string, ...string[]],
  stopSignal: NodeJS.Signals,
  defer: Run['defer'],
): Promise<Service> {
  let running = start(program, args, options);
  const untilAnswering = (): Promise<unknown> =>
    waitFor(`${program} to answer`, () => {
      assert.equal(running.child.exitCode, null, running.stderr);
      return queryAt(url, 'select 1').catch(() => undefined);
    });
  const stop = (): Promise<unknown> => {
    running.child.kill(stopSignal);
    return running.exited;
  };
  defer(stop);
  await untilAnswering();
  return {
    url,
    stop,
    start() {
      running = start(program, args, options);
      return untilAnswering();
    },
  };
}

export async function startPostgres(binaries: string, defer: Run['defer']): Promise<Service> {
  const folder = scratchFolder(defer);
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  const [password, port] = [randomBytes(16).toString('hex'), await freePort()];
  writeFileSync(passwordFile, password);
  const { code, stderr } = await run(
    join(binaries, 'initdb'),
    ['-D', data, '-U', USER, `--pwfile=${passwordFile}`, '-A', 'scram-sha-256', '-E', 'UTF8', '--no-sync'],
    options,
  );
  assert.equal(code, 0, stderr);
  return startService(
    `postgresql://${USER}:${password}@127.0.0.1:${port}/postgres`,
    [join(binaries, 'postgres'), '-D', data, '-h', '127.0.0.1', '-p', String(port), '-k', ''],
    'SIGINT',
    defer,
  );
}

/** Transaction mode, with fewer connections than the servers open, so that they really are shared. */
export async function startPgBouncer(
  binaries: string,
  postgres: Service,
  defer: Run['defer'],
): Promise<Service> {
  const folder = scratchFolder(defer);
  const [users, settings] = [join(folder, 'users.txt'), join(folder, 'pgbouncer.ini')];
  const url = new URL(postgres.url);
  const port = String(await freePort());
  writeFileSync(users, `"${USER}" "${url.password}"\n`);
  writeFileSync(
    settings,
    `[databases]
* = host=127.0.0.1 port=${url.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${users}
pool_mode = transaction
default_pool_size = 8
server_login_retry = 1
`,
  );
  url.port = port;
  return startService(url.href, [join(binaries, 'pgbouncer'), settings], 'SIGTERM', defer);
}
