// Removing the lock file of a live PostgreSQL would let a second one start on its data, and several processes may be
// looking at that file at once.
import { readFileSync, rmSync, statSync } from 'node:fs';
import { createPrivateFile, errorCode } from '../../config/private-files.ts';
import { findPostmaster, lockFileOf } from './postmaster.ts';

/** Far longer than it takes to fill a lock file, or to clear one. */
const ABANDONED_AFTER_MS = 10_000;

function isAbandoned(file: string): boolean {
  const found = statSync(file, { throwIfNoEntry: false });
  return found !== undefined && Math.abs(Date.now() - found.mtimeMs) > ABANDONED_AFTER_MS;
}

function contentOf(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

function claim(file: string): boolean {
  if (isAbandoned(file)) rmSync(file, { force: true });
  return createPrivateFile(file, '');
}

/**
 * Removes the lock file of a server that is gone. Returns false if one may be running or starting, or if another
 * process is doing the same. PostgreSQL still refuses to start while an old process holds its shared memory.
 */
export function clearStaleLock(folder: string): boolean {
  const lockFile = lockFileOf(folder);
  if (contentOf(lockFile) === undefined) return true;
  const turn = `${folder}.clearing`;
  if (!claim(turn)) return false;
  try {
    const seen = contentOf(lockFile);
    // PostgreSQL creates the file first, and writes its process id afterwards.
    const isStale = seen === '' ? isAbandoned(lockFile) : seen !== undefined && !findPostmaster(folder);
    if (!isStale || contentOf(lockFile) !== seen) return false;
    rmSync(lockFile, { force: true });
    return true;
  } finally {
    rmSync(turn, { force: true });
  }
}
