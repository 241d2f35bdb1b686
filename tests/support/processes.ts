import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export { freePort } from '../../src/db/embedded/free-port.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli.js');

export type Env = Record<string, string | undefined>;

export const tempFolder = () => mkdtempSync(join(tmpdir(), 'creds-test-'));

/** The test runner's environment, without any setting of ours that the developer may have exported. */
export const cleanEnv = (): Env =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(GNEXUS_|SECRETS?_|npm_)/i.test(name)),
  );

/** Makes a process believe that it is this much later. */
export function clockShiftedBy(milliseconds: number): Env {
  return {
    NODE_OPTIONS: `--import ${new URL('shift-clock.js', import.meta.url).href}`,
    SHIFT_CLOCK_MS: String(milliseconds),
  };
}

export interface Started {
  child: ChildProcess;
  stdout: string;
  stderr: string;
  exited: Promise<number | null>;
}

export function start(command: string, args: string[], options: SpawnOptions): Started {
  const child = spawn(command, args, options);
  const started = { child, stdout: '', stderr: '', exited: once(child, 'close').then(([code]) => code) };
  child.stdout!.setEncoding('utf8').on('data', (text) => (started.stdout += text));
  child.stderr!.setEncoding('utf8').on('data', (text) => (started.stderr += text));
  return started;
}

/** The lines of a server's log that say why a request failed. */
export const failuresLoggedBy = (server: Started) =>
  server.stdout.split('\n').filter((line) => line.startsWith('{"level":"error"'));

export async function run(
  command: string,
  args: string[],
  options: SpawnOptions & { input?: string | Buffer } = {},
) {
  const started = start(command, args, options);
  started.child.stdin!.on('error', () => undefined).end(options.input);
  const code = await started.exited;
  return { code, stdout: started.stdout, stderr: started.stderr };
}

export function runCli(args: string[], env: Env, input?: string | Buffer) {
  return run(process.execPath, [CLI, ...args], { env: { ...cleanEnv(), ...env }, input });
}

export async function waitFor<Value>(what: string, check: () => Value | Promise<Value>, timeout = 45_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const value = await check();
    if (value) return value as NonNullable<Value>;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await sleep(25);
  }
}

/** Resolves once a `serve` process has greeted, and rejects with its output if it ends first. */
export async function untilServing(server: Started, timeout?: number) {
  await waitFor(
    'the server to start',
    () => {
      if (server.child.exitCode !== null)
        throw new Error(`The server ended: ${server.stderr}${server.stdout}`);
      return server.stderr.includes('is running at');
    },
    timeout,
  );
  return server;
}
