import { bytesToHex, hexToBytes } from '@noble/ciphers/utils.js';
import * as crypto from '../bytes/crypto.ts';
import { concatenate } from '../bytes/inflate.ts';
import { ByteReader } from '../bytes/reader.ts';
import { damaged, ImportError } from '../import-error.ts';
import { IMPORT_LIMITS } from '../limits.ts';
import { childOf, parseXml, textOf, type XmlElement } from './xml.ts';

/** The settings of the key derivation, under the names that KDBX 4 gives them. */
export type KdfParameters = Map<string, Uint8Array>;

export const AES_KDF = 'c9d9f39a628a4460bf740d08c18a4fea';
const KDFS: Record<string, 'aes' | 'd' | 'id'> = {
  [AES_KDF]: 'aes',
  '7c02bb8279a74ac0927d114a00648238': 'aes',
  ef636ddf8c29444b91f7a9a403e30a0c: 'd',
  '9e298b1956db4773b23dfc3ec6f0a1e6': 'id',
};
const ARGON2_VERSION = 0x13;
const AES_ROUNDS_PER_CALL = 65_536;

function keyFileXml(text: string): XmlElement | undefined {
  try {
    return text.includes('<KeyFile') ? parseXml(text) : undefined;
  } catch {
    // KeePass too treats XML that it cannot read as any other file.
    return undefined;
  }
}

async function keyFromFile(file: Uint8Array): Promise<Uint8Array> {
  const text = file.length < 100_000 ? new TextDecoder().decode(file) : '';
  const root = keyFileXml(text);
  const data = childOf(childOf(root, 'Key'), 'Data');
  if (!data) {
    if (file.length === 32) return file;
    return file.length === 64 && /^[\da-f]{64}$/i.test(text) ? hexToBytes(text) : crypto.sha256(file);
  }
  if (!textOf(childOf(root, 'Meta'), 'Version').startsWith('2')) return crypto.fromBase64(data.text);
  const hex = data.text.replace(/\s/g, '');
  const key = /^([\da-f]{2})+$/i.test(hex) ? hexToBytes(hex) : undefined;
  const check = data.attributes.Hash?.toLowerCase() ?? '';
  if (key && bytesToHex(await crypto.sha256(key)).startsWith(check)) return key;
  throw new ImportError('wrong_password', 'The key file fails its own checksum. Use an intact copy.');
}

/** “No password” and “an empty password” are different keys, and a person cannot tell which one a file has. */
export async function compositeKeys(password = '', keyFile?: Uint8Array): Promise<Uint8Array[]> {
  const filePart = keyFile ? [await keyFromFile(keyFile)] : [];
  const withPassword = await crypto.sha256(await crypto.sha256(crypto.utf8(password)), ...filePart);
  return password === '' && keyFile ? [await crypto.sha256(...filePart), withPassword] : [withPassword];
}

/** CBC over zeroes encrypts each block's result again, so native code does the rounds. */
async function encryptRepeatedly(block: Uint8Array, key: Uint8Array, rounds: number): Promise<Uint8Array> {
  const zeroes = new Uint8Array(16 * Math.min(rounds, AES_ROUNDS_PER_CALL));
  for (let left = rounds; left > 0; left -= AES_ROUNDS_PER_CALL) {
    const length = 16 * Math.min(left, AES_ROUNDS_PER_CALL);
    block = (await crypto.aesCbc('encrypt', key, block, zeroes.subarray(0, length))).slice(
      length - 16,
      length,
    );
  }
  return block;
}

/** Checks the cost first, so that nobody types a password for a file that will be refused. */
export function keyDerivation(parameters: KdfParameters): (compositeKey: Uint8Array) => Promise<Uint8Array> {
  const bytes = (name: string): Uint8Array => parameters.get(name) ?? new Uint8Array();
  const number = (name: string): number => new ByteReader(bytes(name)).uint(bytes(name).length);
  const kdf = KDFS[bytesToHex(bytes('$UUID'))];
  const salt = bytes('S');

  if (kdf === 'aes') {
    crypto.checkRounds('AES-KDF', number('R'), IMPORT_LIMITS.aesKdfRounds);
    if (salt.length !== 32) throw damaged('its key-derivation seed has the wrong length');
    return async (key) => {
      const halves = [key.subarray(0, 16), key.subarray(16)].map((half) =>
        encryptRepeatedly(half, salt, number('R')),
      );
      return crypto.sha256(concatenate(await Promise.all(halves)));
    };
  }
  if (!kdf || number('V') !== ARGON2_VERSION || bytes('K').length + bytes('A').length > 0) {
    throw new ImportError(
      'unsupported',
      'This database uses an unusual key derivation. Save it with Argon2 or AES-KDF, or export it as XML.',
    );
  }
  const cost = { memoryBytes: number('M'), iterations: number('I'), lanes: number('P') };
  crypto.checkArgon2(cost);
  if (salt.length < 8) throw damaged('its key-derivation salt is too short');
  return (key) => crypto.argon2(kdf, key, salt, cost);
}
