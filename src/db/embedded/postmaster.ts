import { execFileSync } from 'node:child_process';
import { readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../config/private-files.ts';

export interface Postmaster {
  pid: number;
  port: number;
}

/** After a crash or a reboot, the id in the lock file may belong to a zombie or to another program. */
function servesFolder(pid: number, folder: string): boolean {
  try {
    process.kill(pid, 0);
    if (process.platform === 'win32') return true;
    if (process.platform !== 'linux')
      return /postgres/.test(String(execFileSync('ps', ['-o', 'comm=', '-p', `${pid}`])));
    if (!/^\d+ \(postgres\) [^ZX]/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))) return false;
    return readlinkSync(`/proc/${pid}/cwd`) === realpathSync(folder);
  } catch (error) {
    // Root in a container may be denied a look at the folder of a process that is otherwise a match.
    return errorCode(error) === 'EACCES';
  }
}

export function lockFileOf(folder: string): string {
  return join(folder, 'postmaster.pid');
}

/** The live server of this data folder, if any. Its port is 0 during the first moments of its start. */
export function findPostmaster(folder: string): Postmaster | undefined {
  try {
    const [pid = 0, , , port = 0] = readFileSync(lockFileOf(folder), 'utf8').split('\n').map(Number);
    return pid > 0 && servesFolder(pid, folder) ? { pid, port } : undefined;
  } catch {
    return undefined;
  }
}
