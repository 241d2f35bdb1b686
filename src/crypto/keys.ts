import { hkdfSync, randomBytes } from 'node:crypto';
import { seal, unseal, type Key } from './seal.ts';

function derive(masterKey: string, purpose: string, length: number): Buffer {
  return Buffer.from(hkdfSync('sha256', masterKey, 'gnexus-creds', purpose, length));
}

/** The key that wraps all others. Its id is public, and tells whether a master key fits a database. */
export function wrappingKeyFrom(masterKey: string): Key {
  return { id: derive(masterKey, 'key id', 8).toString('hex'), bytes: derive(masterKey, 'key wrapping', 32) };
}

export function randomKey(): Key {
  return { id: randomBytes(6).toString('hex'), bytes: randomBytes(32) };
}

/** `owner` is a vault's id, or AUDIT_KEY_OWNER. A wrapped key does not open for another owner. */
export function wrapKey(wrapping: Key, key: Buffer, owner: string): string {
  return seal(wrapping, key, ['key', owner]);
}

export function unwrapKey(wrapping: Key, wrapped: string, owner: string): Buffer {
  return unseal(wrapping, wrapped, ['key', owner]);
}

export const AUDIT_KEY_OWNER = 'audit';
