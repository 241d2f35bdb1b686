import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { KEEPASS_VALUES, KEEPASS_XML } from './support/fixtures.ts';
import { hasTool, read } from './support/read.ts';
import { writeKdbx } from './support/write-kdbx.ts';

describe.runIf(hasTool('keepassxc-cli'))('files written by KeePassXC', () => {
  const folder = mkdtempSync(join(tmpdir(), 'keepassxc-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const file = (name: string) => readFileSync(join(folder, name));
  const keepassxc = (input: string, ...args: string[]) =>
    execFileSync('keepassxc-cli', args, {
      cwd: folder,
      input,
      stdio: 'pipe',
      env: { PATH: process.env.PATH, HOME: folder, LC_ALL: 'C.UTF-8' },
    });
  const typed = ' "quoted" \\ <pä&ss> ';

  test.each([
    { version: 3, cipher: 'twofish', kdf: 'aes' },
    { version: 4, cipher: 'aes', kdf: 'argon2d' },
    { version: 4, cipher: 'chacha20', kdf: 'argon2id' },
    { version: 4, cipher: 'twofish', kdf: 'aes' },
  ] as const)('KDBX $version with $cipher and $kdf, after KeePassXC has added to it', async (settings) => {
    writeFileSync(join(folder, 'edited.kdbx'), writeKdbx(KEEPASS_XML, settings));
    keepassxc(`master\n${typed}\n`, 'add', 'edited.kdbx', 'Added', '--password-prompt');
    const { values, skipped } = await read(file('edited.kdbx'), { password: 'master' });
    expect(values).toEqual(KEEPASS_VALUES.toSpliced(1, 0, { password: typed }));
    expect(skipped.trash).toBe(1);
  });

  test('a new database with its own key file, and its XML and CSV exports', async () => {
    keepassxc(
      'pw\npw\n',
      'db-create',
      'new.kdbx',
      '--set-password',
      '--set-key-file',
      'new.keyx',
      '--decryption-time',
      '100',
    );
    const open = (command: string, input: string, ...args: string[]) =>
      keepassxc(`pw\n${input}`, command, '-k', 'new.keyx', 'new.kdbx', ...args);
    writeFileSync(join(folder, 'note.txt'), 'attached\n');
    open('mkdir', '', 'Bank');
    open('add', `${typed}\n`, 'Bank/Account', '--password-prompt', '--username', 'me');
    open('attachment-import', '', 'Bank/Account', 'note.txt', 'note.txt');
    open('add', '', 'Deleted');
    open('rm', '', 'Deleted');

    const database = await read(file('new.kdbx'), { password: 'pw', keyFile: file('new.keyx') });
    expect(database.values).toEqual([{ username: 'me', password: typed, 'note.txt': 'attached\n' }]);
    for (const format of ['xml', 'csv']) {
      const { secrets, values, skipped } = await read(open('export', '', '--format', format));
      expect(values).toMatchObject([{ username: 'me', password: typed }]);
      expect([secrets[0].category, skipped.trash]).toEqual(['Bank', 1]);
    }
  });
});
