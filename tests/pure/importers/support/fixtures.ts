import { createCipheriv, createHash, createHmac, pbkdf2Sync } from 'node:crypto';
import { hashRawSync } from '@node-rs/argon2';
import { zipSync } from 'fflate';
import { keepassXml, uuid, xmlEntry, xmlGroup } from './write-kdbx.ts';

export const zip = (files: Record<string, string | Uint8Array | object>, level: 0 | 6 = 6) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(
        Object.entries(files).map(([path, content]) => [
          path,
          content instanceof Uint8Array
            ? content
            : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)),
        ]),
      ),
      { level, mtime: '2024-01-01' },
    ),
  );

export const bitwarden = (...items: unknown[]) => ({
  encrypted: false,
  folders: [{ id: 'f', name: 'Work/Mail' }],
  items,
});

export const BITWARDEN = bitwarden(
  {
    id: 'one',
    type: 1,
    name: 'Mail',
    folderId: 'f',
    favorite: true,
    notes: 'recovery: 1234',
    creationDate: '2021-02-03T04:05:06.000Z',
    login: {
      username: 'ops',
      password: 'newest',
      totp: 'JBSWY3DPEHPK3PXP',
      uris: [{ uri: 'https://mail.example' }, { uri: 'https://imap.example', match: 1 }],
      fido2Credentials: [{ keyValue: 'private' }],
    },
    fields: [
      { name: 'pin', value: '0042', type: 1 },
      { name: 'empty', value: null, type: 0 },
      { name: 'link', value: null, type: 3, linkedId: 100 },
    ],
    passwordHistory: [
      { password: 'middle', lastUsedDate: '2023-01-01T00:00:00Z' },
      { password: 'oldest', lastUsedDate: '2022-01-01T00:00:00Z' },
    ],
  },
  {
    type: 3,
    name: 'Card',
    card: { cardholderName: 'Holder', number: '4111111111111111', code: '123', brand: null },
  },
  {
    type: 5,
    name: 'Key',
    archivedDate: '2025-01-01T00:00:00Z',
    sshKey: { privateKey: 'PRIVATE\n', publicKey: 'ssh-ed25519 AAAA' },
  },
  { type: 1, name: 'Gone', deletedDate: '2024-01-01T00:00:00Z', login: { password: 'trash' } },
);

export function protectBitwarden(content: object, password: string, kdf: 'pbkdf2' | 'argon2id') {
  const salt = 'c2FsdHNhbHRzYWx0c2FsdA==';
  const key =
    kdf === 'pbkdf2'
      ? pbkdf2Sync(password, salt, 500, 32, 'sha256')
      : hashRawSync(password, {
          salt: createHash('sha256').update(salt).digest(),
          memoryCost: 1024,
          timeCost: 2,
          parallelism: 4,
        });
  const expand = (info: string) => createHmac('sha256', key).update(info).update(Buffer.of(1)).digest();
  function seal(text: string) {
    const iv = Buffer.alloc(16, text.length);
    const cipher = createCipheriv('aes-256-cbc', expand('enc'), iv);
    const data = Buffer.concat([cipher.update(text), cipher.final()]);
    const mac = createHmac('sha256', expand('mac')).update(iv).update(data).digest();
    return `2.${[iv, data, mac].map((part) => part.toString('base64')).join('|')}`;
  }
  return {
    encrypted: true,
    passwordProtected: true,
    salt,
    ...(kdf === 'pbkdf2'
      ? { kdfType: 0, kdfIterations: 500 }
      : { kdfType: 1, kdfIterations: 2, kdfMemory: 1, kdfParallelism: 4 }),
    encKeyValidation_DO_NOT_EDIT: seal('a random id'),
    data: seal(JSON.stringify(content)),
  };
}

const typed = (title: string, value: object) => ({ title, id: 'x', value });

export const ONE_PASSWORD = {
  accounts: [
    {
      vaults: [
        {
          attrs: { name: 'Private' },
          items: [
            {
              state: 'archived',
              overview: {
                title: 'Shop',
                url: 'https://shop.example',
                urls: [{ url: 'https://shop.example' }],
                tags: ['home'],
              },
              details: {
                loginFields: [
                  { designation: 'username', value: 'buyer' },
                  { designation: 'password', value: 'now' },
                  { name: 'customer', value: '77' },
                ],
                passwordHistory: [{ value: 'before', time: 1600000000 }],
                sections: [
                  {
                    title: 'Admin',
                    fields: [
                      typed('password', { concealed: 'root' }),
                      typed('one-time password', { totp: 'JBSWY3DPEHPK3PXP' }),
                      typed('mail', { email: { email_address: 'a@shop.example', provider: null } }),
                      typed('born', { date: 631152000 }),
                      typed('expiry', { monthYear: 203001 }),
                      typed('address', { address: { street: '1 Road', city: 'Town', zip: '' } }),
                      typed('private key', {
                        sshKey: {
                          privateKey: 'PKCS8',
                          metadata: { privateKey: 'OPENSSH', publicKey: 'pub' },
                        },
                      }),
                      typed('later', { typeFromTheFuture: { part: 'kept' } }),
                      typed('', { file: { fileName: 'codes.txt', documentId: 'doc1' } }),
                    ],
                  },
                ],
              },
            },
            { item: { overview: { title: 'Wi-Fi' }, details: { password: 'wpa' } } },
            {
              overview: { title: 'Scan' },
              details: { documentAttributes: { fileName: 'scan.pdf', documentId: 'doc2' } },
            },
            { trashed: true, overview: { title: 'Gone' } },
          ],
        },
      ],
    },
  ],
};

export const ONE_PUX = zip({
  'export.attributes': { version: 3 },
  'export.data': ONE_PASSWORD,
  'files/doc1__codes.txt': 'one\ntwo\n',
  'files/doc2___scan.pdf': Buffer.alloc(70_000),
});

const protonItem = (
  name: string,
  type: string,
  content: object,
  more: object = {},
  extraFields: object[] = [],
) => ({
  state: 1,
  data: { metadata: { name, note: '' }, type, content, extraFields },
  ...more,
});
const protonField = (fieldName: string, data: object) => ({ fieldName, data });

export const PROTON = {
  version: '1.30.0',
  vaults: {
    share: {
      name: 'Personal',
      items: [
        protonItem(
          'Forum',
          'login',
          {
            itemUsername: 'poster',
            itemEmail: 'p@forum.example',
            password: 'pw',
            autofillUrls: [{ url: 'https://forum.example', mode: 0 }],
          },
          { files: ['photo.bin'] },
          [
            protonField('answer', { content: 'blue' }),
            protonField('second factor', { totpUri: 'otpauth://totp/x?secret=AAAA' }),
          ],
        ),
        protonItem('Early', 'login', { username: 'early', password: 'pw2', urls: ['https://early.example'] }),
        protonItem('Me', 'identity', {
          fullName: 'Full Name',
          extraWorkDetails: [protonField('desk', { content: '4' })],
          extraSections: [{ sectionName: 'More', sectionFields: [protonField('shoe', { content: '42' })] }],
        }),
        protonItem('Gone', 'note', {}, { state: 2 }),
      ],
    },
  },
};

export const PROTON_ZIP = zip(
  { 'Proton Pass/data.json': PROTON, 'Proton Pass/files/photo.bin': Buffer.of(0, 255, 1) },
  0,
);

export const KEEPASS_XML = keepassXml(
  xmlEntry(1, { Title: 'Top', Password: ' spaced pässword ' }) +
    xmlGroup(
      201,
      'Work',
      xmlGroup(
        202,
        'Servers',
        xmlEntry(
          2,
          {
            Title: 'db',
            UserName: 'root',
            Password: 'new',
            URL: 'ssh://db.example',
            Notes: 'a &amp; b\nc',
            port: '22',
          },
          `<Tags>prod;sql</Tags><History>${xmlEntry(2, { Title: 'db', Password: 'old' })}</History>`,
        ),
      ),
    ) +
    xmlGroup(
      203,
      'Papierkorb',
      xmlGroup(204, 'Deleted group', xmlEntry(3, { Title: 'Gone', Password: 'trash' })),
    ) +
    xmlGroup(205, 'Last', xmlEntry(4, { Title: 'After the bin', Password: 'last' })),
  `<RecycleBinUUID>${uuid(203)}</RecycleBinUUID>`,
);

export const KEEPASS_1_XML =
  '<pwlist><pwentry><group tree="General\\Work">Mail</group><title>a</title><username>me</username><password> p&amp;w </password>' +
  '<creationtime>2009-01-02T03:04:05</creationtime><attachdesc>a.txt</attachdesc><attachment>aGk=</attachment></pwentry></pwlist>';

export const KEEPASS_VALUES = [
  { password: ' spaced pässword ' },
  { username: 'root', password: 'new', url: 'ssh://db.example', notes: 'a & b\nc', port: '22' },
  { password: 'last' },
];
