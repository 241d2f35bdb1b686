import { beforeAll, describe, expect, test } from 'vitest';
import { encryptExport } from '../../../src/importers/index.ts';
import { read, refusal } from './support/read.ts';

const SECRET = {
  title: 'Wi-Fi',
  notes: 'hall',
  allow_mcp: true,
  expires_at: '2020-01-01T00:00:00.000Z',
  fields: [{ name: 'password', value: 'now\0' }],
  versions: [{ version_number: 1, fields: [{ name: 'password', value: 'before' }] }],
};
const EXPORT = { format: 'gnexus-creds-export', version: 1, secrets: [SECRET] };

test('our own export passes through unchanged', async () => {
  expect((await read(EXPORT)).document).toEqual(EXPORT);
});

test.each([
  [{ title: 'Edited', fields: 'none' }, 'fields'],
  [{ title: 'Edited', fields: [{ name: 'a', value: null }] }, '“a” has no value'],
])('a secret that the server would refuse is named, and the rest arrive', async (odd, cause) => {
  const { secrets, warnings, skipped } = await read({ ...EXPORT, secrets: [odd, SECRET] });
  expect([secrets, skipped.unreadable]).toEqual([[SECRET], 1]);
  expect(warnings).toEqual([{ kind: 'left_out', entry: 'Edited', message: expect.stringContaining(cause) }]);
});

test('an export from a later release is refused', async () => {
  expect((await refusal({ ...EXPORT, version: 2 })).code).toBe('unsupported');
});

describe('an export encrypted with age', () => {
  const password = 'a long passphrase';
  let armored: string;
  let binary: Buffer;
  beforeAll(async () => {
    armored = Buffer.from(await encryptExport(JSON.stringify(EXPORT), password, { armor: true })).toString();
    binary = Buffer.from(armored.replace(/-----.*-----/g, ''), 'base64');
  });
  const withStanza = (change: (header: string) => string) =>
    Buffer.from(change(binary.toString('latin1')), 'latin1');

  test('opens from armor, also after Windows has saved it', async () => {
    expect((await read(`\ufeff${armored.replaceAll('\n', '\r\n')}`, { password })).document).toEqual(EXPORT);
  });

  test('a missing passphrase, a wrong one and a cut file are told apart', async () => {
    expect((await refusal(binary)).code).toBe('password_needed');
    expect(
      (
        await refusal(
          withStanza((file) => file.replace(' 18\n', ' 4\n')),
          { password },
        )
      ).code,
    ).toBe('wrong_password');
    expect((await refusal(binary.subarray(0, -10), { password })).code).toBe('damaged');
    expect((await refusal(armored.slice(0, -60), { password })).code).toBe('damaged');
  });

  test('a work factor past the limit, or a key in place of a passphrase, is refused at once', async () => {
    expect(
      (
        await refusal(
          withStanza((file) => file.replace(' 18\n', ' 30\n')),
          { password },
        )
      ).code,
    ).toBe('over_limit');
    expect((await refusal(withStanza((file) => file.replace('scrypt', 'X25519')))).code).toBe('unsupported');
  });
});
