// Writes KDBX files with node:crypto, apart from the reader. keepassxc.test.ts shows that KeePassXC opens them.
import { createCipheriv, createHash, createHmac } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { salsa20 } from '@noble/ciphers/salsa.js';
import { hashRawSync } from '@node-rs/argon2';
import { encrypt as twofishBlock, makeSession } from 'twofish-ts';

const hex = (text: string) => Buffer.from(text, 'hex');
const hash = (name: string, ...parts: Uint8Array[]) => createHash(name).update(Buffer.concat(parts)).digest();
const uint = (value: number | bigint, length: number) =>
  Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, length);
const filled = (length: number, byte: number) => Buffer.alloc(length, byte);

function run(name: string, key: Buffer, iv: Buffer | null, data: Buffer) {
  const cipher = createCipheriv(name, key, iv);
  return Buffer.concat([cipher.update(data), cipher.final()]);
}
const chacha = (key: Buffer, nonce: Buffer, data: Buffer) =>
  run('chacha20', key, Buffer.concat([filled(4, 0), nonce]), data);

function twofish(key: Buffer, iv: Buffer, data: Buffer) {
  const padding = 16 - (data.length % 16);
  const bytes = Buffer.concat([iv, data, filled(padding, padding)]);
  const session = makeSession(key);
  for (let at = 16; at < bytes.length; at += 16) {
    for (let index = at; index < at + 16; index++) bytes[index] ^= bytes[index - 16];
    twofishBlock(bytes, at, bytes, at, session);
  }
  return bytes.subarray(16);
}

const CIPHERS = {
  aes: {
    id: '31c1f2e6bf714350be5805216afc5aff',
    iv: 16,
    encrypt: (key, iv, data) => run('aes-256-cbc', key, iv, data),
  },
  chacha20: { id: 'd6038a2b8b6f4cb5a524339a31dbb59a', iv: 12, encrypt: chacha },
  twofish: { id: 'ad68f29f576f4bb9a36ad47af965346c', iv: 16, encrypt: twofish },
};
const KDFS = {
  aes: 'c9d9f39a628a4460bf740d08c18a4fea',
  argon2d: 'ef636ddf8c29444b91f7a9a403e30a0c',
  argon2id: '9e298b1956db4773b23dfc3ec6f0a1e6',
};

export interface KdbxSettings {
  version?: 3 | 4;
  cipher?: keyof typeof CIPHERS;
  kdf?: keyof typeof KDFS;
  password?: string | null;
  /** The 32 bytes that a key file stands for. */
  fileKey?: Buffer;
  binaries?: Buffer[];
  /** Costs to write into the header, in place of the cheap ones that are used. */
  claims?: { rounds?: number; memory?: number; iterations?: number };
}

/** Values marked `ProtectInMemory` in `xml` are protected. They must not use XML escapes. */
export function writeKdbx(xml: string, settings: KdbxSettings = {}) {
  const { version = 4, password = 'master', fileKey, binaries = [], claims = {} } = settings;
  const kdf = settings.kdf ?? (version === 4 ? 'argon2d' : 'aes');
  const cipher = CIPHERS[settings.cipher ?? 'aes'];
  const [seed, salt, iv, streamKey, start] = [
    filled(32, 1),
    filled(32, 2),
    filled(cipher.iv, 3),
    filled(32, 4),
    filled(32, 5),
  ];
  const field = (id: number, value: Buffer) =>
    Buffer.concat([uint(id, 1), uint(value.length, version === 4 ? 4 : 2), value]);
  const parameter = (type: number, name: string, value: Buffer) =>
    Buffer.concat([uint(type, 1), uint(name.length, 4), Buffer.from(name), uint(value.length, 4), value]);

  let key: Buffer = hash(
    'sha256',
    ...(password === null ? [] : [hash('sha256', Buffer.from(password))]),
    ...(fileKey ? [fileKey] : []),
  );
  if (kdf === 'aes') {
    for (let round = 0; round < 10; round++) key = run('aes-256-ecb', salt, null, key).subarray(0, 32);
    key = hash('sha256', key);
  } else {
    key = hashRawSync(key, {
      salt,
      algorithm: kdf === 'argon2d' ? 0 : 2,
      memoryCost: 64,
      timeCost: 2,
      parallelism: 2,
    });
  }
  const rounds = uint(claims.rounds ?? 10, 8);
  const costs =
    kdf === 'aes'
      ? [parameter(5, 'R', rounds)]
      : [
          parameter(5, 'M', uint(claims.memory ?? 65_536, 8)),
          parameter(5, 'I', uint(claims.iterations ?? 2, 8)),
          parameter(4, 'P', uint(2, 4)),
          parameter(4, 'V', uint(0x13, 4)),
        ];
  const header = Buffer.concat([
    hex(`03d9a29a67fb4bb5${version === 4 ? '00000400' : '01000300'}`),
    ...[field(2, hex(cipher.id)), field(3, uint(1, 4)), field(4, seed), field(7, iv)],
    ...(version === 4
      ? [
          field(
            11,
            Buffer.concat([
              hex('0001'),
              parameter(0x42, '$UUID', hex(KDFS[kdf])),
              parameter(0x42, 'S', salt),
              ...costs,
              hex('00'),
            ]),
          ),
        ]
      : [field(5, salt), field(6, rounds), field(8, streamKey), field(9, start), field(10, uint(2, 4))]),
    field(0, hex('0d0a0d0a')),
  ]);

  const [wide, zeroes] = [hash('sha512', streamKey), filled(Buffer.byteLength(xml), 0)];
  const stream =
    version === 4
      ? chacha(wide.subarray(0, 32), wide.subarray(32, 44), zeroes)
      : salsa20(hash('sha256', streamKey), hex('e830094b97205d2a'), zeroes);
  let used = 0;
  const body = xml
    .replace(/ProtectInMemory="True">([^<]*)/g, (_, value) => {
      const sealed = Buffer.from(value).map((byte) => byte ^ stream[used++]);
      return `Protected="True">${Buffer.from(sealed).toString('base64')}`;
    })
    .replace(
      '<Meta>',
      version === 3
        ? `<Meta><HeaderHash>${hash('sha256', header).toString('base64')}</HeaderHash>`
        : '<Meta>',
    );
  const encrypt = (...parts: Buffer[]) => cipher.encrypt(hash('sha256', seed, key), iv, Buffer.concat(parts));

  if (version === 3) {
    const data = gzipSync(body);
    return Buffer.concat([
      header,
      encrypt(start, uint(0, 4), hash('sha256', data), uint(data.length, 4), data, uint(1, 4), filled(36, 0)),
    ]);
  }
  const inner = [
    field(1, uint(3, 4)),
    field(2, streamKey),
    ...binaries.map((one) => field(3, Buffer.concat([hex('00'), one]))),
    field(0, hex('')),
  ];
  const data = encrypt(gzipSync(Buffer.concat([...inner, Buffer.from(body)])));
  const mac = (index: bigint, ...parts: Buffer[]) =>
    createHmac('sha256', hash('sha512', uint(index, 8), hash('sha512', seed, key, hex('01'))))
      .update(Buffer.concat(parts))
      .digest();
  const block = (bytes: Buffer, index: number) => [
    mac(BigInt(index), uint(index, 8), uint(bytes.length, 4), bytes),
    uint(bytes.length, 4),
    bytes,
  ];
  return Buffer.concat([
    header,
    hash('sha256', header),
    mac(-1n, header),
    ...[data.subarray(0, 100), data.subarray(100), hex('')].flatMap(block),
  ]);
}

export const uuid = (number: number) => filled(16, number).toString('base64');

export function xmlEntry(number: number, strings: Record<string, string>, more = '') {
  const pairs = Object.entries(strings).map(
    ([key, value]) =>
      `<String><Key>${key}</Key><Value${key === 'Password' ? ' ProtectInMemory="True"' : ''}>${value}</Value></String>`,
  );
  return `<Entry><UUID>${uuid(number)}</UUID>${pairs.join('')}${more}</Entry>`;
}

export const xmlGroup = (number: number, name: string, content: string) =>
  `<Group><UUID>${uuid(number)}</UUID><Name>${name}</Name>${content}</Group>`;

export const keepassXml = (content: string, meta = '') =>
  `<?xml version="1.0" encoding="utf-8"?>\n<KeePassFile><Meta>${meta}</Meta><Root>${xmlGroup(200, 'My vault', content)}</Root></KeePassFile>`;
