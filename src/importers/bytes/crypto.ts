import { argon2d, argon2id } from 'hash-wasm';
import { damaged, ImportError, overLimit } from '../import-error.ts';
import { IMPORT_LIMITS, megabytes } from '../limits.ts';
import { concatenate } from './inflate.ts';

export const utf8 = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);

function subtle(): typeof crypto.subtle {
  if (crypto.subtle as unknown) return crypto.subtle;
  throw new ImportError('unsupported', 'A browser opens encrypted files only over HTTPS or on localhost.');
}

async function digest(algorithm: string, parts: Uint8Array[]): Promise<Uint8Array> {
  return new Uint8Array(await subtle().digest(algorithm, concatenate(parts)));
}
export const sha256 = (...parts: Uint8Array[]): Promise<Uint8Array> => digest('SHA-256', parts);
export const sha512 = (...parts: Uint8Array[]): Promise<Uint8Array> => digest('SHA-512', parts);

export async function hmacSha256(key: Uint8Array, ...parts: Uint8Array[]): Promise<Uint8Array> {
  const algorithm = { name: 'HMAC', hash: 'SHA-256' };
  const handle = await subtle().importKey('raw', new Uint8Array(key), algorithm, false, ['sign']);
  return new Uint8Array(await subtle().sign('HMAC', handle, concatenate(parts)));
}

/** With PKCS #7 padding. Decryption rejects if the padding is wrong. */
export async function aesCbc(
  direction: 'encrypt' | 'decrypt',
  key: Uint8Array,
  iv: Uint8Array,
  data: Uint8Array,
): Promise<Uint8Array> {
  const handle = await subtle().importKey('raw', new Uint8Array(key), 'AES-CBC', false, [direction]);
  const algorithm = { name: 'AES-CBC', iv: new Uint8Array(iv) };
  return new Uint8Array(await subtle()[direction](algorithm, handle, data as Uint8Array<ArrayBuffer>));
}

const isCount = (value: number): boolean => Number.isInteger(value) && value >= 1;

export async function pbkdf2(
  password: Uint8Array,
  salt: Uint8Array,
  iterations: number,
): Promise<Uint8Array> {
  const handle = await subtle().importKey('raw', new Uint8Array(password), 'PBKDF2', false, ['deriveBits']);
  const algorithm = { name: 'PBKDF2', hash: 'SHA-256', salt: new Uint8Array(salt), iterations };
  return new Uint8Array(await subtle().deriveBits(algorithm, handle, 256));
}

export function checkRounds(name: string, rounds: number, limit: number): void {
  if (!isCount(rounds)) throw damaged('its key-derivation settings make no sense');
  if (rounds > limit) throw overLimit(`The file’s number of ${name} rounds`, limit.toLocaleString('en'));
}

export interface Argon2Cost {
  memoryBytes: number;
  iterations: number;
  lanes: number;
}

export function checkArgon2({ memoryBytes, iterations, lanes }: Argon2Cost): void {
  const { argon2MemoryBytes, argon2WorkBytes, argon2Lanes } = IMPORT_LIMITS;
  if (memoryBytes > argon2MemoryBytes)
    throw overLimit('The file’s Argon2 memory', megabytes(argon2MemoryBytes));
  if (memoryBytes * iterations > argon2WorkBytes) {
    throw overLimit('The file’s Argon2 memory times iterations', megabytes(argon2WorkBytes));
  }
  if (lanes > argon2Lanes) throw overLimit('The file’s Argon2 parallelism', `${argon2Lanes}`);
  if (![memoryBytes, iterations, lanes].every(isCount) || memoryBytes < 8192 * lanes) {
    throw damaged('its key-derivation settings make no sense');
  }
}

export function argon2(
  variant: 'd' | 'id',
  password: Uint8Array,
  salt: Uint8Array,
  { memoryBytes, iterations, lanes }: Argon2Cost,
): Promise<Uint8Array> {
  return (variant === 'd' ? argon2d : argon2id)({
    password,
    salt,
    iterations,
    parallelism: lanes,
    memorySize: Math.floor(memoryBytes / 1024),
    hashLength: 32,
    outputType: 'binary',
  });
}

export function fromBase64(text: string): Uint8Array {
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    throw damaged('it holds invalid base64');
  }
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
