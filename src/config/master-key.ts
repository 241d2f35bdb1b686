import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { OperatorError } from '../contract/errors.ts';
import type { Config } from './config.ts';
import { createPrivateFile, errorCode } from './private-files.ts';
import { refuseWeakSecret } from './weak-secret.ts';

export const MASTER_KEY_MIN_LENGTH = 32;

export function generatedKeyFile(config: Config): string {
  return join(config.dataDir, 'master.key');
}

/** Reads a key as an editor may have saved it: with a byte-order mark, in UTF-16, or with a line ending. */
export function readKeyFile(path: string): string {
  try {
    const bytes = readFileSync(path);
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).trim();
  } catch (error) {
    throw new OperatorError(`Cannot read the master key file ${path} as text (${errorCode(error)}).`);
  }
}

/** The configured or earlier generated master key, if there is one. */
export function findMasterKey(config: Config): string | undefined {
  const generated = generatedKeyFile(config);
  const file = config.masterKeyFile ?? (existsSync(generated) ? generated : undefined);
  const key = config.masterKey ?? (file === undefined ? undefined : readKeyFile(file));
  if (key === undefined) return undefined;
  if (config.production) refuseWeakSecret('The master key', key, MASTER_KEY_MIN_LENGTH);
  if (key.length < MASTER_KEY_MIN_LENGTH) {
    throw new OperatorError(`The master key must be at least ${MASTER_KEY_MIN_LENGTH} characters long.`);
  }
  return key;
}

export function generateMasterKey(config: Config): string {
  createPrivateFile(generatedKeyFile(config), `${randomBytes(32).toString('base64url')}\n`);
  return readKeyFile(generatedKeyFile(config));
}
