// The container around a KeePass database's XML, in versions 3 and 4: https://keepass.info/help/kb/kdbx.html
// Not kdbxweb: it has had no release since 2021, and reads no Twofish. Every cipher and hash comes from a library.
import { equalBytes, hexToBytes } from '@noble/ciphers/utils.js';
import { fromBase64, hmacSha256, sha256, sha512 } from '../bytes/crypto.ts';
import { concatenate, inflate } from '../bytes/inflate.ts';
import { ByteReader } from '../bytes/reader.ts';
import type { Collector } from '../collector.ts';
import { damaged, ImportError, overLimit, passwordNeeded } from '../import-error.ts';
import { IMPORT_LIMITS, megabytes } from '../limits.ts';
import { decryptProtected, outerCipher, removePadding, type OuterCipher } from './ciphers.ts';
import type { KeepassTree } from './entries.ts';
import { AES_KDF, compositeKeys, keyDerivation, type KdfParameters } from './key.ts';
import { childOf, isTrue, parseXml, textOf, type XmlElement } from './xml.ts';

const SIGNATURE = hexToBytes('03d9a29a');
const KEEPASS_1 = 0xb54bfb65;
const OUTER = {
  cipher: 2,
  compression: 3,
  masterSeed: 4,
  aesSeed: 5,
  aesRounds: 6,
  iv: 7,
  streamKey: 8,
  startBytes: 9,
  streamId: 10,
  kdf: 11,
};
const INNER = { streamId: 1, streamKey: 2, binary: 3 };

/** The values of each type of header field, in order. */
type Fields = Map<number, Uint8Array[]>;

interface Container {
  header: Uint8Array;
  fields: Fields;
  cipher: OuterCipher;
  body: Uint8Array;
}

export const isKdbx = (bytes: Uint8Array): boolean => equalBytes(bytes.subarray(0, 4), SIGNATURE);

function readFields(reader: ByteReader, lengthBytes: number): Fields {
  const fields: Fields = new Map();
  for (;;) {
    const id = reader.uint(1);
    const value = reader.take(reader.uint(lengthBytes));
    if (id === 0) return fields;
    if (!fields.get(id)?.push(value)) fields.set(id, [value]);
  }
}

function field(fields: Fields, id: number): Uint8Array {
  const value = fields.get(id)?.[0];
  if (!value) throw damaged('its header is incomplete');
  return value;
}

const numberField = (fields: Fields, id: number): number => new ByteReader(field(fields, id)).uint(4);

function kdfParameters(fields: Fields, version: number): KdfParameters {
  const parameters: KdfParameters = new Map();
  if (version < 4) {
    parameters.set('$UUID', hexToBytes(AES_KDF));
    return parameters.set('S', field(fields, OUTER.aesSeed)).set('R', field(fields, OUTER.aesRounds));
  }
  const reader = new ByteReader(field(fields, OUTER.kdf), 2);
  while (reader.uint(1) !== 0) {
    parameters.set(new TextDecoder().decode(reader.take(reader.uint(4))), reader.take(reader.uint(4)));
  }
  return parameters;
}

async function decryptBody(
  { fields, cipher }: Container,
  key: Uint8Array,
  data: Uint8Array,
): Promise<Uint8Array> {
  const whole = cipher.padded ? data.subarray(0, data.length - (data.length % 16)) : data;
  return cipher.decrypt(await sha256(field(fields, OUTER.masterSeed), key), field(fields, OUTER.iv), whole);
}

/** Version 3 hashes blocks inside the encryption. Undefined if the key is wrong. */
async function openVersion3(container: Container, key: Uint8Array): Promise<Uint8Array | undefined> {
  const reader = new ByteReader(await decryptBody(container, key, container.body));
  if (!equalBytes(reader.take(32), field(container.fields, OUTER.startBytes))) return undefined;
  const blocks: Uint8Array[] = [];
  for (;;) {
    const [index, hash, block] = [reader.uint(4), reader.take(32), reader.take(reader.uint(4))];
    if (index === blocks.length && block.length === 0) return concatenate(blocks);
    if (index !== blocks.length || !equalBytes(hash, await sha256(block)))
      throw damaged('a block fails its checksum');
    blocks.push(block);
  }
}

function littleEndian(value: bigint, length: 4 | 8): Uint8Array {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigInt64(0, value, true);
  return bytes.subarray(0, length);
}

/** Version 4 authenticates the header and blocks of ciphertext. Undefined if the key is wrong. */
async function openVersion4(container: Container, key: Uint8Array): Promise<Uint8Array | undefined> {
  const macKey = await sha512(field(container.fields, OUTER.masterSeed), key, Uint8Array.of(1));
  const mac = async (index: bigint, ...parts: Uint8Array[]): Promise<Uint8Array> =>
    hmacSha256(await sha512(littleEndian(index, 8), macKey), ...parts);
  const reader = new ByteReader(container.body);
  if (!equalBytes(reader.take(32), await mac(-1n, container.header))) return undefined;

  const blocks: Uint8Array[] = [];
  for (let index = 0n; blocks.at(-1)?.length !== 0; index++) {
    const [expected, block] = [reader.take(32), reader.take(reader.uint(4))];
    const actual = await mac(index, littleEndian(index, 8), littleEndian(BigInt(block.length), 4), block);
    if (!equalBytes(expected, actual)) throw damaged('a block fails its integrity check');
    blocks.push(block);
  }
  const plain = await decryptBody(container, key, concatenate(blocks));
  return container.cipher.padded ? removePadding(plain) : plain;
}

async function parseProtectedXml(
  xml: Uint8Array,
  streamId: number,
  streamKey: Uint8Array,
): Promise<XmlElement> {
  const sealed: { element: XmlElement; bytes: Uint8Array }[] = [];
  const root = parseXml(new TextDecoder().decode(xml), (element) => {
    if (isTrue(element.attributes.Protected)) sealed.push({ element, bytes: fromBase64(element.text) });
  });
  const plain = new ByteReader(
    await decryptProtected(streamId, streamKey, concatenate(sealed.map((one) => one.bytes))),
  );
  for (const { element, bytes } of sealed) element.bytes = plain.take(bytes.length);
  return root;
}

async function readPayload(
  { header, fields }: Container,
  version: number,
  packed: Uint8Array,
): Promise<KeepassTree> {
  const compressed = numberField(fields, OUTER.compression) === 1;
  const payload = compressed ? inflate(packed, 'gzip', IMPORT_LIMITS.fileBytes) : packed;
  if (!payload) throw overLimit('The unpacked database', megabytes(IMPORT_LIMITS.fileBytes));

  if (version < 4) {
    const root = await parseProtectedXml(
      payload,
      numberField(fields, OUTER.streamId),
      field(fields, OUTER.streamKey),
    );
    // Nothing else protects this header, and a wrong stream key would garble every password.
    const hash = textOf(childOf(root, 'Meta'), 'HeaderHash');
    if (hash && !equalBytes(fromBase64(hash), await sha256(header)))
      throw damaged('its header fails its checksum');
    return { root, binaries: [] };
  }
  const reader = new ByteReader(payload);
  const inner = readFields(reader, 4);
  const xml = reader.take(reader.remaining);
  return {
    root: await parseProtectedXml(xml, numberField(inner, INNER.streamId), field(inner, INNER.streamKey)),
    // Each starts with a byte of flags.
    binaries: (inner.get(INNER.binary) ?? []).map((binary) => binary.subarray(1)),
  };
}

export async function openKdbx(bytes: Uint8Array, collector: Collector): Promise<KeepassTree> {
  const reader = new ByteReader(bytes, SIGNATURE.length);
  const [family, , version] = [reader.uint(4), reader.uint(2), reader.uint(2)];
  if (family === KEEPASS_1 || version > 4) {
    throw new ImportError(
      'unsupported',
      'Only KDBX 3 and 4 can be read. Open it in KeePassXC and save it as KDBX 4.',
    );
  }
  const fields = readFields(reader, version < 4 ? 2 : 4);
  const header = bytes.subarray(0, reader.position);
  if (version === 4 && !equalBytes(reader.take(32), await sha256(header)))
    throw damaged('its header fails its checksum');
  const cipher = outerCipher(field(fields, OUTER.cipher));
  if (field(fields, OUTER.iv).length !== cipher.ivBytes) throw damaged('its header is incomplete');
  const container = { header, fields, cipher, body: reader.take(reader.remaining) };
  const derive = keyDerivation(kdfParameters(fields, version));

  const { password, keyFile } = collector.options;
  if (password === undefined && !keyFile) throw passwordNeeded('KeePass database');
  collector.progress('decrypting');
  for (const key of await compositeKeys(password, keyFile)) {
    const packed = await (version < 4 ? openVersion3 : openVersion4)(container, await derive(key));
    if (packed) return readPayload(container, version, packed);
  }
  if (password === undefined) {
    throw new ImportError(
      'password_needed',
      'The key file alone does not open this database. Give its password too.',
    );
  }
  const hint = keyFile ? 'The password and key file do' : 'The password does';
  throw new ImportError(
    'wrong_password',
    `${hint} not open this database.${keyFile ? '' : ' If it has a key file, give that too.'}`,
  );
}
