import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { useCli } from './support.ts';

const cli = useCli();
const { creds } = cli;
const loggedOut = { GNEXUS_CREDS_URL: undefined, GNEXUS_CREDS_TOKEN: undefined };

async function otherServer(answer: RequestListener) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url!);
    answer(request, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

test('login checks the token and saves it as 0600, for that server alone, until logout', async () => {
  const saved = cli.path('.config/gnexus-creds/login.json');
  expect(await creds(['list'], { env: loggedOut })).toMatchObject({
    code: 4,
    stderr: expect.stringContaining('creds login'),
  });
  expect((await creds(['login', cli.url()], { env: loggedOut, input: 'gcr_wrong' })).code).toBe(4);
  expect(existsSync(saved)).toBe(false);

  const token = await cli.token(['read']);
  const { stdout, stderr } = await creds(['login', `${cli.url()}/`], { env: loggedOut, input: `${token}\n` });
  expect(stdout + stderr).not.toContain(token);
  expect(statSync(saved).mode & 0o777).toBe(0o600);
  expect((await creds(['whoami', '--json'], { env: loggedOut })).json()).toMatchObject({
    url: cli.url(),
    scopes: ['read'],
  });

  const other = await otherServer((_request, response) => response.end('{}'));
  expect((await creds(['list'], { env: { ...loggedOut, GNEXUS_CREDS_URL: other.url } })).code).toBe(4);
  expect(other.requests).toEqual([]);

  await creds(['logout'], { env: loggedOut });
  expect(existsSync(saved)).toBe(false);
});

test('a redirect is reported, and not followed', async () => {
  const other = await otherServer((_request, response) =>
    response.writeHead(307, { location: '/elsewhere' }).end(),
  );
  const { code, stderr } = await creds(['whoami'], { env: { GNEXUS_CREDS_URL: other.url } });
  expect([code, other.requests]).toEqual([1, ['/api/v1/me']]);
  expect(stderr).toContain('redirects to /elsewhere');
});

test('an export that breaks off exits with 9, and leaves no file', async () => {
  const other = await otherServer((_request, response) =>
    response.write('{"secrets":[', () => response.destroy()),
  );
  const { code, stderr } = await creds(['export', 'cut.json', '--plain', '--yes'], {
    env: { GNEXUS_CREDS_URL: other.url },
  });
  expect([code, existsSync(cli.path('cut.json'))]).toEqual([9, false]);
  expect(stderr).toContain(other.url);
});

test('help has examples, and a mistyped command exits with 2 and a suggestion', async () => {
  expect(await creds(['help', 'run'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Examples:'),
  });
  expect(await creds(['lst'])).toMatchObject({ code: 2, stderr: expect.stringContaining('list') });
});
