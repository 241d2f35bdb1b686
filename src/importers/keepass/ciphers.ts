import { chacha20 } from '@noble/ciphers/chacha.js';
import { salsa20 } from '@noble/ciphers/salsa.js';
import { bytesToHex, hexToBytes } from '@noble/ciphers/utils.js';
import { decrypt as decryptTwofishBlock, makeSession } from 'twofish-ts';
import { aesCbc, sha256, sha512 } from '../bytes/crypto.ts';
import { damaged, ImportError } from '../import-error.ts';

/** Decrypts without removing the padding, so that a wrong key and a cut file can be told apart afterwards. */
type Decrypt = (key: Uint8Array, iv: Uint8Array, data: Uint8Array) => Promise<Uint8Array> | Uint8Array;

export interface OuterCipher {
  ivBytes: number;
  padded: boolean;
  decrypt: Decrypt;
}

const BLOCK = 16;

const aes: Decrypt = async (key, iv, data) => {
  // WebCrypto insists on valid padding, so a block that holds nothing else is appended.
  const padding = await aesCbc(
    'encrypt',
    key,
    data.length > 0 ? data.subarray(-BLOCK) : iv,
    new Uint8Array(),
  );
  const whole = new Uint8Array(data.length + BLOCK);
  whole.set(data);
  whole.set(padding, data.length);
  return aesCbc('decrypt', key, iv, whole);
};

const twofish: Decrypt = (key, iv, data) => {
  const session = makeSession(key);
  const plain = new Uint8Array(data.length);
  for (let at = 0; at < data.length; at += BLOCK) decryptTwofishBlock(data, at, plain, at, session);
  return plain.map((byte, at) => byte ^ ((at < BLOCK ? iv[at] : data[at - BLOCK]) ?? 0));
};

const OUTER_CIPHERS: Record<string, OuterCipher> = {
  '31c1f2e6bf714350be5805216afc5aff': { ivBytes: BLOCK, padded: true, decrypt: aes },
  ad68f29f576f4bb9a36ad47af965346c: { ivBytes: BLOCK, padded: true, decrypt: twofish },
  d6038a2b8b6f4cb5a524339a31dbb59a: { ivBytes: 12, padded: false, decrypt: chacha20 },
};

const unknownCipher = (): ImportError =>
  new ImportError(
    'unsupported',
    'This database uses an unknown cipher. Save it with AES, or export it as XML.',
  );

export function outerCipher(id: Uint8Array): OuterCipher {
  const cipher = OUTER_CIPHERS[bytesToHex(id)];
  if (!cipher) throw unknownCipher();
  return cipher;
}

export function removePadding(plain: Uint8Array): Uint8Array {
  const length = plain.at(-1) ?? 0;
  if (length < 1 || length > BLOCK) throw damaged('it ends too early');
  return plain.subarray(0, -length);
}

const SALSA20 = 2;
const CHACHA20 = 3;
const SALSA20_NONCE = hexToBytes('e830094b97205d2a');

/** One key stream covers all protected values, in the order of the XML. */
export async function decryptProtected(id: number, key: Uint8Array, data: Uint8Array): Promise<Uint8Array> {
  if (id === 0) return data;
  if (id === SALSA20) return salsa20(await sha256(key), SALSA20_NONCE, data);
  if (id !== CHACHA20) throw unknownCipher();
  const hash = await sha512(key);
  return chacha20(hash.slice(0, 32), hash.slice(32, 44), data);
}
