// The inner layer of a protected secret. It is tied to nothing but the field's name, so it survives an export.
import { randomBytes } from 'node:crypto';
import type { PassphraseLock } from '../contract/transfer.ts';
import { decrypt, encrypt } from './seal.ts';

/** Memory and passes of the second recommended setting of RFC 9106, on one lane. */
const COST = { kdf: 'argon2id', memory_kib: 65_536, iterations: 3, parallelism: 1 } as const;
const CHECK_CONTEXT = ['passphrase check'];

let lastDerivation: Promise<unknown> = Promise.resolve();

/** Runs off the main thread and one at a time, which bounds memory and leaves a core for other requests. */
function deriveKey(passphrase: string, lock: Omit<PassphraseLock, 'check'>): Promise<Buffer> {
  const derivation = lastDerivation.then(async () => {
    const { hashRaw } = await import('@node-rs/argon2');
    // Keyboards differ in how they compose accented letters.
    return hashRaw(passphrase.normalize('NFC'), {
      salt: Buffer.from(lock.salt, 'base64'),
      memoryCost: lock.memory_kib,
      timeCost: lock.iterations,
      parallelism: lock.parallelism,
      outputLen: 32,
    });
  });
  lastDerivation = derivation.then(
    () => undefined,
    () => undefined,
  );
  return derivation;
}

export interface OpenLock {
  lock: PassphraseLock;
  key: Buffer;
}

export async function createLock(passphrase: string): Promise<OpenLock> {
  const parameters = { ...COST, salt: randomBytes(16).toString('base64') };
  const key = await deriveKey(passphrase, parameters);
  return {
    key,
    lock: { ...parameters, check: encrypt(key, Buffer.alloc(0), CHECK_CONTEXT).toString('base64') },
  };
}

/** Resolves to undefined if the passphrase is wrong. */
export async function openLock(lock: PassphraseLock, passphrase: string): Promise<OpenLock | undefined> {
  const key = await deriveKey(passphrase, lock);
  try {
    decrypt(key, Buffer.from(lock.check, 'base64'), CHECK_CONTEXT);
    return { lock, key };
  } catch {
    return undefined;
  }
}

export function lockValue(key: Buffer, fieldName: string, value: Buffer): Buffer {
  return encrypt(key, value, ['field', fieldName]);
}

export function unlockValue(key: Buffer, fieldName: string, locked: Buffer): Buffer {
  return decrypt(key, locked, ['field', fieldName]);
}
