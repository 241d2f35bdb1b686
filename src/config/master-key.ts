import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { OperatorError } from '../contract/errors.ts';
import type { Config } from './config.ts';
import { createPrivateFile, errorCode, syncFolder } from './private-files.ts';
import { refuseWeakSecret } from './weak-secret.ts';

export const MASTER_KEY_MIN_LENGTH = 32;

export function generatedKeyFile(config: Config): string {
  return join(config.dataDir, 'master.key');
}

/** Takes a key as an editor may have saved it: with a byte-order mark, in UTF-16, or with a line ending. */
export function decodeKey(bytes: Buffer, source: string): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).trim();
  } catch {
    throw new OperatorError(`Cannot read ${source} as text: save it as UTF-8.`);
  }
}

export function readKeyFile(path: string): string {
  try {
    return decodeKey(readFileSync(path), `the master key file ${path}`);
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    throw new OperatorError(`Cannot read the master key file ${path} as text (${errorCode(error)}).`);
  }
}

export function checkMasterKey(config: Config, name: string, key: string): string {
  if (config.production) refuseWeakSecret(name, key, MASTER_KEY_MIN_LENGTH);
  if (key.length >= MASTER_KEY_MIN_LENGTH) return key;
  throw new OperatorError(`${name} must be at least ${MASTER_KEY_MIN_LENGTH} characters long.`);
}

export const keyIsGenerated = (config: Config): boolean => !config.masterKey && !config.masterKeyFile;

/** A file may be a pipe, which gives its content only once. */
const configuredKeys = new WeakMap<Config, string>();

/** The configured or earlier generated master key, if there is one. */
export function findMasterKey(config: Config): string | undefined {
  const file = config.masterKeyFile ?? generatedKeyFile(config);
  if (keyIsGenerated(config) && !existsSync(file)) return undefined;
  const key = config.masterKey ?? configuredKeys.get(config) ?? readKeyFile(file);
  if (config.masterKeyFile) configuredKeys.set(config, key);
  return checkMasterKey(config, 'The master key', key);
}

export const randomMasterKey = (): string => randomBytes(32).toString('base64url');

export function generateMasterKey(config: Config): string {
  createPrivateFile(generatedKeyFile(config), `${randomMasterKey()}\n`);
  return readKeyFile(generatedKeyFile(config));
}

const STAGED = 'master.key.next-';

export const retiredKeyFile = (config: Config, id: string): string =>
  `${generatedKeyFile(config)}.retired-${id}`;

/**
 * Puts both keys of a rotation on disk, each named by its id, before the database commits to the new one.
 * Call it while holding the keyring's lock: any other staged key is then from a rotation that never committed.
 */
export function stageKey(config: Config, oldId: string, next: { id: string; key: string }): void {
  for (const name of readdirSync(config.dataDir).filter((file) => file.startsWith(STAGED)))
    rmSync(join(config.dataDir, name), { force: true });
  createPrivateFile(retiredKeyFile(config, oldId), `${readKeyFile(generatedKeyFile(config))}\n`);
  createPrivateFile(join(config.dataDir, STAGED + next.id), `${next.key}\n`);
}

/** The last step of a rotation. If that was killed after its commit, whoever opens the database next takes it. */
export function adoptStagedKey(config: Config, idInDatabase: string): void {
  const staged = join(config.dataDir, STAGED + idInDatabase);
  if (!keyIsGenerated(config) || !existsSync(staged)) return;
  try {
    renameSync(staged, generatedKeyFile(config));
    syncFolder(config.dataDir);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return;
    throw new OperatorError(
      `Cannot rename ${staged} to master.key (${errorCode(error)}): it holds the current key.`,
    );
  }
}
