// Node connects a child through sockets, and on Linux a child cannot open those as /dev/stdout or /dev/stderr,
// as many scripts do. Node has no pipe(2), so a shell makes two pipes, and we open them through /proc.
import { spawn } from 'node:child_process';
import { constants, openSync } from 'node:fs';
import { Socket } from 'node:net';

export interface OsPipe {
  reader: Socket;
  /** Close it once the child has its own copy. */
  writeFd: number;
}

/** Holds the pipes as descriptors 4 and 5, prints its id in /proc, and waits until its input ends. */
const HOLDER = `exec 3<&0; : | { : | /bin/sh -c 'read pid _ </proc/self/stat; echo $pid; read _ <&3' 5<&0; } 4<&0`;

function openPipe(path: string): OsPipe {
  const readFd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writeFd = openSync(path, constants.O_WRONLY);
  return { reader: new Socket({ fd: readFd, readable: true, writable: false }), writeFd };
}

/** Undefined where they are not needed or not to be had, as in an image with no shell. */
export async function openOutputPipes(): Promise<[stdout: OsPipe, stderr: OsPipe] | undefined> {
  if (process.platform !== 'linux') return undefined;
  const holder = spawn('/bin/sh', ['-c', HOLDER], { env: {}, stdio: ['pipe', 'pipe', 'ignore'] });
  try {
    const pid = await new Promise<number>((resolve, reject) => {
      holder.on('error', reject).on('close', reject);
      holder.stdout.once('data', (line: Buffer) => resolve(Number(line.toString())));
    });
    return [openPipe(`/proc/${pid}/fd/5`), openPipe(`/proc/${pid}/fd/4`)];
  } catch {
    return undefined;
  } finally {
    holder.stdin.destroy();
  }
}
