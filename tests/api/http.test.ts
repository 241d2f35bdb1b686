import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { apiClient, outcome } from '../support/api.ts';
import { launchBrowser } from '../support/browser.ts';
import { MINUTE, times, useVault } from '../support/fixture.ts';
import { clockShiftedBy } from '../support/processes.ts';

const t = useVault({ SECRETS_FEATURE_ENABLED: 'true' });

/** The first reply to bytes that `fetch` would refuse to send. */
async function rawReply(request: string) {
  const socket = connect(Number(new URL(t.vault.url).port), '127.0.0.1');
  socket.write(request);
  const [reply] = await once(socket, 'data');
  socket.destroy();
  return String(reply);
}

test.each([
  ['GET', 'nowhere', undefined, {}, '404 not_found'],
  ['POST', '/nowhere', '{', {}, '404 not_found'],
  ['GET', '/nowhere', undefined, {}, '404 not_found'],
  ['PUT', 'secrets', {}, {}, '404 not_found'],
  ['GET', 'secrets/%E0%A4', undefined, {}, '400 bad_request'],
  ['POST', 'secrets', '{"title":', {}, '400 invalid_json'],
  ['POST', 'secrets', '['.repeat(100_000), {}, '400 invalid_json'],
  [
    'POST',
    'secrets',
    'title=x',
    { 'content-type': 'application/x-www-form-urlencoded' },
    '415 unsupported_media_type',
  ],
  ['POST', 'secrets', '{}', { 'content-type': ';;' }, '415 unsupported_media_type'],
  ['POST', 'secrets', 'null', {}, '422 validation_error'],
  ['GET', 'secrets?limit=201', undefined, {}, '422 validation_error'],
  ['GET', 'secrets?q=%00', undefined, {}, '422 validation_error'],
  ['POST', 'api-tokens', `"${'x'.repeat(2_000_000)}"`, {}, '413 payload_too_large'],
  ['GET', 'me', undefined, { 'x-large': 'x'.repeat(20_000) }, '431 headers_too_large'],
])('%s %s fails in the envelope (case %#)', async (method, path, body, headers, expected) => {
  const reply = await t.owner.send(method, path, body, headers);
  expect(outcome(reply)).toBe(expected);
  expect(reply.body).toEqual({
    error: { code: expect.any(String), message: expect.any(String), details: expect.any(Object) },
  });
});

test('a large body is refused before it is read, for who sent it and then for its size', async () => {
  const head = (length: number, more = '') =>
    `POST /api/v1/import HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${length}\r\n${more}\r\n`;
  const bearer = async (scopes: string[]) =>
    `Authorization: Bearer ${(await t.owner.createToken(scopes)).token}\r\n`;
  expect(await rawReply(head(1e8))).toMatch(/^HTTP\/1.1 401/);
  expect(await rawReply(head(1e8, await bearer(['read'])))).toMatch(/^HTTP\/1.1 403/);
  expect(await rawReply(head(2e8, await bearer(['admin', 'write'])))).toMatch(/^HTTP\/1.1 413/);
});

test('only loopback names are answered on the default address', async () => {
  const withHost = (host: string) => rawReply(`GET /health HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
  for (const host of ['localhost:8018', '127.0.0.1']) expect(await withHost(host)).toMatch(/^HTTP\/1.1 200/);
  for (const host of ['other.example', 'localhost.other.example'])
    expect(await withHost(host)).toMatch(/^HTTP\/1.1 403/);
});

test('a cookie changes or reveals nothing unless the request is same-origin', async () => {
  const { id } = await t.owner.createSecret();
  const reveal = async (headers: Record<string, string>) =>
    outcome(
      await apiClient(t.vault.url, { cookie: t.owner.headers.cookie }).post(
        `secrets/${id}/reveal`,
        undefined,
        headers,
      ),
    );
  const foreign = [
    {},
    { origin: 'https://other.example' },
    { origin: 'http://localhost:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
  ];
  for (const headers of foreign) expect(await reveal(headers)).toBe('403 forbidden');
  for (const headers of [
    { 'sec-fetch-site': 'same-origin' },
    { origin: t.vault.url.replace('127.0.0.1', 'localhost') },
  ])
    expect(await reveal(headers)).toBe('200');
});

test('a sign-in link works once, within fifteen minutes, and signing out ends the session', async () => {
  const redeem = (link: string) => t.vault.anonymous.post('/auth/link', { code: link.split('#')[1] });
  const link = await t.vault.loginLink();
  expect(link).toMatch(/^http:\/\/localhost:\d+\/login#[\w-]{43}$/);
  const replies = await Promise.all(times(4, () => redeem(link)));
  expect(replies.map((reply) => reply.status).sort()).toEqual([204, 401, 401, 401]);
  expect(replies.find((reply) => reply.status === 204)!.headers.get('set-cookie')).toMatch(
    /^gnexus_creds_session=.*HttpOnly.*SameSite=Lax/,
  );
  expect(
    outcome(await redeem((await t.vault.cli(['login-link'], clockShiftedBy(-16 * MINUTE))).stdout)),
  ).toBe('401 unauthorized');

  const session = await t.vault.signIn();
  expect((await session.ok('GET', 'me')).role).toBe('admin');
  await session.ok('POST', '/auth/logout');
  expect(outcome(await session.get('me'))).toBe('401 unauthorized');
});

test('the OpenAPI document describes every operation, and its references resolve', async () => {
  const { text, body } = await t.vault.anonymous.get('/openapi.json');
  const operations = Object.values<any>(body.paths).flatMap((path) => Object.values<any>(path));
  expect(
    operations.filter(({ summary, description, operationId }) => !summary || !description || !operationId),
  ).toEqual([]);
  const bodies = operations.filter((operation) => operation.requestBody);
  expect(
    bodies
      .filter(({ requestBody }) => !requestBody.content['application/json'].schema.example)
      .map(({ operationId }) => operationId),
  ).toEqual([]);
  for (const [, name] of text.matchAll(/"\$ref":"#\/components\/schemas\/(\w+)"/g))
    expect(body.components.schemas).toHaveProperty(name);
  expect(Object.keys(body.paths)).toEqual(
    expect.arrayContaining([
      '/api/v1/secrets/{id}/versions/{version_id}/reveal',
      '/api/secrets/{slug}/audit-log',
    ]),
  );
  expect(body.paths['/api/v1/secrets/{id}/reveal'].post.requestBody.required).toBe(false);
});

test('the docs page renders with nothing from outside', async () => {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    const problems: string[] = [];
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on(
      'request',
      (request) => !/^(data:|http:\/\/127\.0\.0\.1)/.test(request.url()) && problems.push(request.url()),
    );
    await page.goto(`${t.vault.url}/docs`);
    await page.getByText('Reveal the current values').click();
    await page.getByText('The body is optional').waitFor();
    expect(problems).toEqual([]);
  } finally {
    await browser.close();
  }
});
