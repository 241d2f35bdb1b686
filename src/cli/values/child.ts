import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fstatSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import type { Readable, Writable } from 'node:stream';
import { isatty } from 'node:tty';
import { Failure, systemCode } from '../failure.ts';
import { maskingStream } from './mask.ts';
import { openOutputPipes } from './os-pipes.ts';

const SIGNALS = [
  'SIGINT',
  'SIGQUIT',
  'SIGTERM',
  'SIGHUP',
  'SIGUSR1',
  'SIGUSR2',
  'SIGALRM',
  'SIGWINCH',
] as const;
const FROM_TERMINAL = new Set(['SIGINT', 'SIGQUIT', 'SIGWINCH']);
/** After the command has ended, how long its leftover processes may be silent before we stop listening. */
const LINGER_MS = 1000;

function isInForeground(): boolean {
  if (![0, 1, 2].some(isatty)) return false;
  try {
    const stat = readFileSync('/proc/self/stat', 'utf8');
    const [, , group, , , foregroundGroup] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return group === foregroundGroup;
  } catch {
    return true;
  }
}

/** Call it before the child starts: a signal in between would end us and orphan the child. */
function forwardSignals(child: () => ChildProcess | undefined): void {
  for (const signal of SIGNALS.filter((name) => name in constants.signals)) {
    process.on(signal, () => {
      // The terminal has sent it to the child too, and many programs take a second Ctrl-C as “quit by force”.
      if (!FROM_TERMINAL.has(signal) || !isInForeground()) child()?.kill(signal);
    });
  }
}

function relay(child: ChildProcess, from: Readable | null, to: Writable, values: string[]): void {
  if (!from) return;
  const mask = maskingStream(values);
  from.pipe(mask).pipe(to, { end: false });
  // When our reader has gone, as with `| head`, the child learns it in the usual way.
  to.removeAllListeners('error').on('error', () => from.destroy());

  child.once('exit', () => {
    let heard = true;
    from.on('data', () => (heard = true));
    const watch = setInterval(() => {
      if (!heard && !from.isPaused()) {
        from.unpipe(mask).destroy();
        mask.end();
      }
      heard = from.isPaused();
    }, LINGER_MS / 2).unref();
    from.once('close', () => clearInterval(watch));
  });
}

/** A terminal, or `2>&1`. Through two pipes, the lines of the two outputs would lose their order. */
function outputsAreJoined(): boolean {
  const [out, err] = [fstatSync(1), fstatSync(2)];
  return out.dev === err.dev && out.ino === err.ino;
}

/** A shell stops a loop or script on Ctrl-C only if the command died of the signal, whatever its exit code. */
function dieOfInterrupt(): void {
  process.once('exit', () => process.kill(process.pid, 'SIGINT'));
}

function startFailure(command: string, error: unknown): Failure {
  const code = systemCode(error);
  if (code === 'ENOENT') return new Failure('command_not_found', `The command ${command} was not found.`);
  const why =
    { E2BIG: 'its variables are larger than the system allows', EACCES: 'it is not executable' }[code] ??
    code;
  return new Failure('cannot_execute', `The command ${command} cannot be started: ${why}.`);
}

/** Runs a command and returns its exit code, or 128 plus the signal that ended it. */
export async function runChild(
  command: string,
  args: string[],
  env: NodeJS.ProcessEnv,
  masked: string[],
): Promise<number> {
  const output = masked.length > 0 ? 'pipe' : 'inherit';
  const pipes = output === 'pipe' ? await openOutputPipes() : undefined;
  const [out, err] = pipes ?? [];
  let child: ChildProcess | undefined;
  forwardSignals(() => child);
  try {
    const errorFd = (outputsAreJoined() ? out : err)?.writeFd;
    child = spawn(command, args, { env, stdio: ['inherit', out?.writeFd ?? output, errorFd ?? output] });
    relay(child, out?.reader ?? child.stdout, process.stdout, masked);
    relay(child, err?.reader ?? child.stderr, process.stderr, masked);
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    if (signal === 'SIGINT' && isInForeground()) dieOfInterrupt();
    return code ?? 128 + constants.signals[signal];
  } catch (error) {
    throw startFailure(command, error);
  } finally {
    for (const { writeFd } of pipes ?? []) closeSync(writeFd);
    for (const signal of SIGNALS) process.removeAllListeners(signal);
  }
}
