import { randomUUID } from 'node:crypto';
import { createReadStream, existsSync, realpathSync, statSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { Failure, systemCode, usageError } from './failure.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
};

function fileFailure(action: string, path: string, error: unknown): Failure {
  return new Failure(
    'file_error',
    `Cannot ${action} ${path}: ${REASONS[systemCode(error)] ?? systemCode(error)}.`,
  );
}

export const nameOf = (path: string): string => (path === '-' ? 'standard input' : path);

let stdinWasRead = false;

/** Reads a file, or standard input for `-`, and stops as soon as it passes `maxBytes`. */
export async function readBytes(path: string, maxBytes: number): Promise<Buffer> {
  if (path === '-' && stdinWasRead)
    throw usageError('Standard input can give only one thing.', 'Give the other in a file.');
  stdinWasRead ||= path === '-';
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (path === '-'
      ? process.stdin
      : createReadStream(path)) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxBytes) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw fileFailure('read', nameOf(path), error);
  }
  if (size > maxBytes) {
    throw new Failure(
      'over_limit',
      `The content of ${nameOf(path)} is over the limit of ${maxBytes.toLocaleString('en')} bytes.`,
    );
  }
  return Buffer.concat(chunks);
}

/** A file that a person wrote, in UTF-8 or UTF-16, with or without a byte-order mark. */
export async function decodeFile(path: string, bytes: Uint8Array): Promise<string> {
  const { decodeText } = await import('../importers/bytes/text.ts');
  try {
    return decodeText(bytes);
  } catch {
    throw usageError(`The content of ${nameOf(path)} is not UTF-8 or UTF-16 text.`, 'Save it as UTF-8.');
  }
}

/** A password, passphrase or token. The line break that `echo` or an editor adds is no part of it. */
export async function readOneLine(path: string): Promise<string> {
  return (await decodeFile(path, await readBytes(path, 16 * 1024))).replace(/\r?\n$/, '');
}

export const isStandardOutput = (path: string): boolean => ['-', '/dev/stdout', '/dev/fd/1'].includes(path);

/** A device, a named pipe or an open descriptor. The file behind `/dev/stderr` may be someone's log. */
export function isStream(path: string): boolean {
  return (
    /^\/(dev|proc\/\w+)\/(std(out|err)|fd\/\d+)$/.test(path) || (existsSync(path) && !statSync(path).isFile())
  );
}

/** Makes or replaces a 0600 file, whole or not at all. A stream is written to as it is. */
export async function writePrivateFile(path: string, content: string | Uint8Array): Promise<void> {
  const inPlace = isStream(path);
  const target = existsSync(path) && !inPlace ? realpathSync(path) : path;
  const draft = `${target}.${randomUUID()}.tmp`;
  try {
    const file = await (inPlace ? open(path, 'a') : open(draft, 'wx', 0o600));
    try {
      await file.writeFile(content);
      if (!inPlace) await file.sync();
    } finally {
      await file.close();
    }
    if (!inPlace) await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw fileFailure('write', path, error);
  }
}
