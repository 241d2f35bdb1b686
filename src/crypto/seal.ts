// AES-256-GCM. The stored form is `A256GCM.<key id>.<nonce>.<ciphertext and tag>`, the last two in base64url.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

export interface Key {
  id: string;
  bytes: Buffer;
}

/** What a ciphertext is tied to. It opens only with the same list. */
export type Context = readonly string[];

const ALGORITHM = 'A256GCM';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export class UnsealError extends Error {
  override name = 'UnsealError';
}

/** Returns nonce, ciphertext and tag in one buffer. */
export function encrypt(key: Buffer, plain: Buffer, context: Context): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(Buffer.from(JSON.stringify(context)));
  return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

/** Throws UnsealError if the key, the context or any byte is wrong. */
export function decrypt(key: Buffer, box: Buffer, context: Context): Buffer {
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, box.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(JSON.stringify(context))).setAuthTag(box.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(box.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
  } catch {
    throw new UnsealError('The ciphertext does not open');
  }
}

export function seal(key: Key, plain: Buffer, context: Context): string {
  const box = encrypt(key.bytes, plain, context);
  return [
    ALGORITHM,
    key.id,
    box.toString('base64url', 0, NONCE_BYTES),
    box.toString('base64url', NONCE_BYTES),
  ].join('.');
}

export function unseal(key: Key, sealed: string, context: Context): Buffer {
  const [algorithm, keyId, nonce = '', ciphertext = ''] = sealed.split('.');
  if (algorithm !== ALGORITHM || keyId !== key.id)
    throw new UnsealError('The ciphertext was made with another key');
  // A 12-byte nonce fills whole base64 groups, so the two parts decode as one.
  return decrypt(key.bytes, Buffer.from(nonce + ciphertext, 'base64url'), context);
}
