import { TOTP } from 'otpauth';
import { expect, test } from 'vitest';
import { useCli } from './support.ts';

const cli = useCli();
const { creds, add, file } = cli;

test('a passphrase is set, needed, changed and removed without a terminal', async () => {
  const [first, second] = [file('first.txt', 'first phrase\r\n'), file('second.txt', 'second phrase')];
  await creds(['create', 'Root CA', 'key', '--new-passphrase-file', first], { input: 'v1' });
  const get = ['get', 'creds://Root CA/key'];
  expect(await creds(get)).toMatchObject({ code: 6, stderr: expect.stringContaining('--passphrase-file') });
  expect((await creds([...get, '--passphrase-file', second])).code).toBe(6);
  expect((await creds(['set', 'Root CA', 'key', '--passphrase-file', first], { input: 'v2' })).code).toBe(0);

  await creds(['passphrase', 'set', 'Root CA', '--passphrase-file', first, '--new-passphrase-file', '-'], {
    input: 'second phrase\n',
  });
  expect((await creds(get, { env: { GNEXUS_CREDS_PASSPHRASE: 'second phrase' } })).stdout).toBe('v2');
  await creds(['passphrase', 'remove', 'Root CA', '--passphrase-file', second]);
  expect((await creds(get)).stdout).toBe('v2');
});

test('a passphrase in the environment never locks a secret that has none', async () => {
  await add('Open', { key: 'v' });
  const { json } = await creds(['set', 'Open', 'key', '--json'], {
    input: 'w',
    env: { GNEXUS_CREDS_PASSPHRASE: 'for another secret' },
  });
  expect(json().has_passphrase).toBe(false);
});

test('an expired secret is listed, exits with 8, and opens once it is extended', async () => {
  const secrets = [{ title: 'Lapsed', expires_at: '2020-01-01', fields: [{ name: 'key', value: 'v' }] }];
  await cli.api('POST', 'import', { format: 'gnexus-creds-export', version: 1, secrets });
  expect((await creds(['list', '--expiring'])).stdout).toMatch(/Lapsed +expired\n$/);
  expect(await creds(['get', 'Lapsed'])).toMatchObject({
    code: 8,
    stderr: expect.stringContaining('--expires'),
  });
  const { expires_at } = (await creds(['set', 'Lapsed', '--expires', '30d', '--json'])).json();
  expect(Math.round((Date.parse(expires_at) - Date.now()) / 86_400_000)).toBe(30);
  expect((await creds(['get', 'Lapsed'])).stdout).toBe('v');
  expect((await creds(['set', 'Lapsed', '--expires', 'never', '--json'])).json().expires_at).toBeNull();
});

test('an agent that must ask gets the link and exit code 7, then the value once it is approved', async () => {
  await add('Asked', { key: 'v' }, { allow_mcp: true, agent_reveal: 'ask' });
  const env = { GNEXUS_CREDS_TOKEN: await cli.token(['mcp', 'read', 'reveal']) };
  const get = () => creds(['get', 'creds://Asked/key', '--reason', 'to deploy'], { env });
  const { code, stdout, stderr } = await get();
  expect([code, stdout]).toEqual([7, '']);
  const [, id] = /must approve.*http\S+\/approvals\/(\S+)\n.*again/s.exec(stderr)!;
  expect((await cli.api('POST', `approvals/${id}/approve`, {})).reason).toBe('to deploy');
  expect((await get()).stdout).toBe('v');
});

test('totp prints the current code, with a token that cannot see the seed', async () => {
  await add('Two step', { password: 'pw', totp: 'jbsw y3dp ehpk 3pxp' });
  const { stdout } = await creds(['totp', 'Two step'], {
    env: { GNEXUS_CREDS_TOKEN: await cli.token(['read', 'use']) },
  });
  expect(new TOTP({ secret: 'JBSWY3DPEHPK3PXP' }).validate({ token: stdout, window: 2 })).not.toBeNull();
});
