import { Encrypter } from 'age-encryption';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exportDocument } from '../../../src/contract/transfer.ts';
import { convert, ImportError } from '../../../src/importers/index.ts';
import * as fixtures from './support/fixtures.ts';
import { AWKWARD_PASSWORDS, csv } from './support/read.ts';
import { writeKdbx } from './support/write-kdbx.ts';

const password = 'master';
const OURS = {
  format: 'gnexus-creds-export',
  version: 1,
  secrets: [{ title: 'a', tags: ['t'], fields: [{ name: 'p', value: 'v' }] }],
};
const DOCUMENTS = {
  ours: OURS,
  Bitwarden: fixtures.BITWARDEN,
  '1Password': fixtures.ONE_PASSWORD,
  'Proton Pass': fixtures.PROTON,
};

const age = new Encrypter();
age.setPassphrase(password);
age.setScryptWorkFactor(2);

/** Formats with a checksum: damage is refused, or changes nothing. */
const SEALED = {
  age: await age.encrypt(JSON.stringify(OURS)),
  'KDBX 3': writeKdbx(fixtures.KEEPASS_XML, { version: 3 }),
  'KDBX 4': writeKdbx(fixtures.KEEPASS_XML, { cipher: 'chacha20' }),
  'protected Bitwarden': JSON.stringify(fixtures.protectBitwarden(fixtures.BITWARDEN, password, 'pbkdf2')),
};
const table = (header: string) =>
  csv([header.split(','), ...AWKWARD_PASSWORDS.map((cell) => header.split(',').map(() => cell))]);
const FILES = {
  ...SEALED,
  ...Object.fromEntries(
    Object.entries(DOCUMENTS).map(([name, json]) => [`${name} JSON`, JSON.stringify(json)]),
  ),
  '1PUX': fixtures.ONE_PUX,
  'Proton Pass zip': fixtures.PROTON_ZIP,
  'KeePass 1 XML': fixtures.KEEPASS_1_XML,
  'KeePass XML': fixtures.KEEPASS_XML,
  'Bitwarden CSV': table('folder,name,fields,login_uri,login_username,login_password'),
  'LastPass CSV': table('url,username,password,extra,name,grouping'),
  'KeePass CSV': table('Account,Login Name,Password,Web Site,Comments'),
  'Proton Pass CSV': table('type,name,url,password,note,totp,createTime'),
  '.env': 'A=1\nB="two\nlines" # c\nexport C=\'x\'\n',
};

/** The document, which the server must accept, or undefined after a refusal that a reader meant to give. */
async function outcome(bytes: Uint8Array) {
  try {
    return exportDocument.parse((await convert(bytes, { password })).document);
  } catch (error) {
    if (!(error instanceof ImportError) || error.message.includes('its structure cannot be read'))
      throw error;
    return undefined;
  }
}

const edit = fc.record({
  at: fc.nat(),
  remove: fc.constantFrom(0, 1, 1, 7, Infinity),
  insert: fc.uint8Array({ maxLength: 2 }),
});

describe('a reader gives a valid document or a clear refusal', () => {
  test.each(Object.entries(FILES))('when bytes of %s are changed, added or cut', async (name, content) => {
    const intact = await outcome(Buffer.from(content));
    expect(intact?.secrets.length).toBeGreaterThan(0);
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.array(edit, { minLength: 1, maxLength: 3 })), async (edits) => {
        let bytes = Buffer.from(content);
        for (const { at, remove, insert } of edits) {
          const start = at % (bytes.length + 1);
          bytes = Buffer.concat([bytes.subarray(0, start), insert, bytes.subarray(start + remove)]);
        }
        const document = await outcome(bytes);
        if (document && name in SEALED) expect(document).toEqual(intact);
      }),
      { seed: 6, numRuns: 120 },
    );
  });

  test.each(Object.entries(DOCUMENTS))(
    'when any part of %s JSON is replaced by any value',
    async (_name, json) => {
      let parts = 0;
      JSON.stringify(json, (_key, value) => (parts++, value));
      const anything = fc.oneof(
        fc.jsonValue({ maxDepth: 2 }),
        fc.constantFrom('\0', '\ud800', 'x'.repeat(70_000), 1e300),
      );
      await fc.assert(
        fc.asyncProperty(fc.noBias(fc.nat(parts)), anything, async (target, replacement) => {
          let index = 0;
          await outcome(
            Buffer.from(JSON.stringify(json, (_key, value) => (index++ === target ? replacement : value))),
          );
        }),
        { seed: 6, numRuns: 200 },
      );
    },
  );

  // Each would take minutes if a reader went back over its input.
  const many = (text: string) => text.repeat(300_000);
  test.each(
    Object.entries({
      'nested JSON': `{"encrypted":false,"items":[{"card":${many('{"a":')}1${many('}')}}]}`,
      'quotes in a CSV': `name,password\na,${many('"')}\n`,
      'spaces after a quote': `name,password\na,"b"${many(' ')}c\n`,
      'slashes and colons in a URL': `name,url,password\na,${many('//:')},b\n`,
      'lines in a LastPass note': `url,username,password,extra,grouping\n,,,"NoteType:${many('\n')}",\n`,
      'commas in a LastPass note': `url,username,password,extra,grouping\n,,,"NoteType:\na:${many(',')}x",\n`,
      'spaces in a .env file': `A=1\n${many(' ')}x\nB="${many('\\" ')}\nC=1`,
      'escaped quotes in a .env comment': `A="x${many('\\"#')}\nC=1`,
      'one key set again and again': many('A=1\nA=2\n').slice(0, 400_000),
    }),
  )('without hanging on %s', async (_name, text) => {
    expect(await outcome(Buffer.from(text))).toMatchObject({ format: 'gnexus-creds-export' });
  });
});
