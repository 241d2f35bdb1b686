import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { KEEPASS_1_XML, KEEPASS_VALUES, KEEPASS_XML } from './support/fixtures.ts';
import { read, refusal, valuesOf } from './support/read.ts';
import { keepassXml, writeKdbx, xmlEntry } from './support/write-kdbx.ts';

const password = 'master';

describe('KeePass XML', () => {
  test('groups become categories, history becomes versions, and the bin is counted', async () => {
    const { secrets, values, skipped } = await read(KEEPASS_XML);
    expect(values).toEqual(KEEPASS_VALUES);
    expect(secrets.map(({ category }) => category)).toEqual([null, 'Work/Servers', 'Last']);
    expect(secrets[1].tags).toEqual(['prod', 'sql']);
    expect(secrets[1].versions!.map(valuesOf)).toEqual([{ password: 'old' }]);
    expect(skipped.trash).toBe(1);
  });

  test.each([
    [{ otp: 'otpauth://totp/a?secret=AAAA' }, 'otpauth://totp/a?secret=AAAA'],
    [{ otp: 'key=AAAA&amp;size=8' }, 'otpauth://totp/KeePass?secret=AAAA&digits=8'],
    [{ 'TOTP Seed': 'aaaa bbbb', 'TOTP Settings': '30;6' }, 'aaaa bbbb'],
    [
      { 'TOTP Seed': 'aaaa bbbb', 'TOTP Settings': '60;6' },
      'otpauth://totp/KeePass?secret=aaaabbbb&period=60',
    ],
    [
      { 'TimeOtp-Secret-Hex': '48656c6c6f', 'TimeOtp-Algorithm': 'HMAC-SHA-256' },
      'otpauth://totp/KeePass?secret=JBSWY3DP&algorithm=SHA256',
    ],
  ])('the TOTP strings %o become one field', async (strings, totp) => {
    expect((await read(keepassXml(xmlEntry(1, strings)))).values).toEqual([{ totp }]);
  });

  test('a reference is filled in, but never a password into a clear field, nor a loop', async () => {
    const to = (letter: string, number: string) => `{REF:${letter}@I:${number.repeat(16)}}`;
    const { values, warnings } = await read(
      keepassXml(
        xmlEntry(1, { Password: 'shared' }) +
          xmlEntry(2, { UserName: to('P', '01'), Password: to('P', '01'), Notes: to('N', '02') }),
      ),
    );
    expect(values[1]).toEqual({ username: to('P', '01'), password: 'shared', notes: to('N', '02') });
    expect(warnings.map(({ kind }) => kind)).toEqual(['check', 'changed', 'check']);
  });

  test('an expiry date is kept as a field, so that the values still open', async () => {
    const times = '<Times><Expires>True</Expires><ExpiryTime>2020-01-01T00:00:00Z</ExpiryTime></Times>';
    const { secrets, values } = await read(keepassXml(xmlEntry(1, {}, times)));
    expect([secrets[0].expires_at, values[0]]).toEqual([undefined, { expires: '2020-01-01T00:00:00.000Z' }]);
  });

  test('pooled attachments arrive, and one too large is named with its size', async () => {
    const pooled = [Buffer.from('small'), Buffer.alloc(1_000_000)].map(
      (bytes, id) => `<Binary ID="${id}" Compressed="True">${gzipSync(bytes).toString('base64')}</Binary>`,
    );
    const attached = ['a.txt', 'b.iso'].map(
      (name, id) => `<Binary><Key>${name}</Key><Value Ref="${id}"/></Binary>`,
    );
    const { values, messages } = await read(
      keepassXml(xmlEntry(1, {}, attached.join('')), `<Binaries>${pooled.join('')}</Binaries>`),
    );
    expect(values).toEqual([{ 'a.txt': 'small' }]);
    expect(messages).toContain('“b.iso” (1000000 bytes)');
  });

  test('the flat list of KeePass 1 is read too', async () => {
    const { secrets, values } = await read(KEEPASS_1_XML);
    expect(secrets).toMatchObject([
      { category: 'General/Work/Mail', created_at: '2009-01-02T03:04:05.000Z' },
    ]);
    expect(values).toEqual([{ username: 'me', password: ' p&w ', 'a.txt': 'hi' }]);
  });

  test('custom entities are not expanded, and nesting is limited', async () => {
    const doctype = '<!DOCTYPE x [<!ENTITY e "expanded">]><KeePassFile>';
    expect(
      (await refusal(keepassXml(xmlEntry(1, { Title: '&e;' })).replace('<KeePassFile>', doctype))).code,
    ).toBe('damaged');
    expect((await refusal(keepassXml('<Group>'.repeat(5000)))).code).toBe('over_limit');
  });
});

describe('KDBX', () => {
  test.each([3, 4] as const)(
    'version %i tells a missing password, a wrong one and a cut file apart',
    async (version) => {
      const file = writeKdbx(KEEPASS_XML, { version });
      expect((await read(file, { password })).values).toEqual(KEEPASS_VALUES);
      expect((await refusal(file)).code).toBe('password_needed');
      expect((await refusal(file, { password: 'other' })).code).toBe('wrong_password');
      expect((await refusal(file.subarray(0, -70), { password })).code).toBe('damaged');
    },
  );

  test('version 4 has its attachments and times in binary', async () => {
    const more =
      '<Binary><Key>a.txt</Key><Value Ref="0"/></Binary><Times><CreationTime>ANid1Q4AAAA=</CreationTime></Times>';
    const { secrets, values } = await read(
      writeKdbx(keepassXml(xmlEntry(1, {}, more)), { binaries: [Buffer.from('inside')] }),
      { password },
    );
    expect([values[0], secrets[0].created_at]).toEqual([{ 'a.txt': 'inside' }, '2020-01-01T00:00:00.000Z']);
  });

  const key = Buffer.alloc(32, 0xab);
  const sha256 = (bytes: Buffer | string) => createHash('sha256').update(bytes).digest();
  const keyXml = (version: string, data: string) =>
    `<KeyFile><Meta><Version>${version}</Version></Meta><Key>${data}</Key></KeyFile>`;

  test.each([
    ['32 bytes', key, key],
    ['64 hex digits', key.toString('hex'), key],
    ['XML 1', keyXml('1.00', `<Data>${key.toString('base64')}</Data>`), key],
    [
      'XML 2',
      keyXml('2.0', `<Data Hash="${sha256(key).toString('hex', 0, 4)}">\n ${key.toString('hex')} </Data>`),
      key,
    ],
    ['any other content', 'a photo', sha256('a photo')],
  ])('a key file of %s opens it, with or without a password', async (_name, content, fileKey) => {
    const keyFile = Buffer.from(content);
    const both = writeKdbx(KEEPASS_XML, { fileKey });
    expect((await read(both, { password, keyFile })).values).toEqual(KEEPASS_VALUES);
    expect((await refusal(both, { keyFile })).code).toBe('password_needed');
    expect((await refusal(both, { password })).message).toContain('key file');
    expect((await read(writeKdbx(KEEPASS_XML, { fileKey, password: null }), { keyFile })).values).toEqual(
      KEEPASS_VALUES,
    );
  });

  test.each([
    { version: 3, claims: { rounds: 2 ** 50 } },
    { claims: { memory: 2 ** 32 } },
    { claims: { iterations: 2 ** 40 } },
  ] as const)('the cost %j is refused before any work', async (settings) => {
    expect((await refusal(writeKdbx(KEEPASS_XML, settings), { password })).code).toBe('over_limit');
  });
});
