import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { join } from 'node:path';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { outcome, type TokenApi } from '../support/api.ts';
import { useVault } from '../support/fixture.ts';
import { connectAgent, type Agent } from '../support/mcp.ts';
import { freePort, tempFolder, waitFor } from '../support/processes.ts';

const KEY = 'sk/Live+K3y="9\\x~7Qw';

let received: { method: string; url: string; headers: any; body: string }[] = [];
let respond: (request: IncomingMessage, response: ServerResponse) => unknown;

/** Sends the request back in every spelling that a careless API might use. */
function echo(request: IncomingMessage, response: ServerResponse) {
  const seen = JSON.stringify({ url: request.url, headers: request.headers });
  const basic = Buffer.from(request.headers.authorization?.split(' ')[1] ?? '', 'base64').toString();
  response.setHeader('x-echo', seen).setHeader('set-cookie', 'session=issued-for-the-key');
  response.end(
    [
      seen,
      request.rawHeaders.join(' '),
      basic,
      encodeURIComponent(seen),
      decodeURIComponent(request.url!),
      btoa(KEY),
    ].join('\n'),
  );
}

async function handle(request: IncomingMessage, response: ServerResponse) {
  received.push({
    method: request.method!,
    url: request.url!,
    headers: request.headers,
    body: Buffer.concat(await request.toArray()).toString(),
  });
  respond(request, response);
}

const upstream = createServer(handle);
const t = useVault({ GNEXUS_CREDS_ALLOW_PRIVATE_BINDINGS: 'true', GNEXUS_CREDS_USE_TIMEOUT_SECONDS: '4' });
let origin: string;
let token: TokenApi;
let agent: Agent;
let connections = 0;

beforeAll(async () => {
  await once(upstream.on('connection', () => connections++).listen(0, '127.0.0.1'), 'listening');
  origin = `http://127.0.0.1:${(upstream.address() as any).port}`;
  token = await t.owner.createToken(['mcp', 'read', 'use']);
  agent = await connectAgent(t.vault.url, token.token, '1.x');
});
beforeEach(() => {
  [received, respond, connections] = [[], echo, 0];
});
afterAll(async () => {
  await agent.close();
  upstream.close().closeAllConnections();
});

async function bound(binding: object = {}, value = KEY) {
  const bindings = [{ origin, field: 'key', inject: { type: 'bearer' }, allow_private: true, ...binding }];
  const fields = [
    { name: 'key', value },
    { name: 'user', value: 'robot', encrypted: false },
  ];
  return (
    await t.owner.createSecret({ title: 'API', allow_mcp: true, agent_reveal: 'never', fields, bindings })
  ).id;
}
const use = (id: string, request: object = {}) =>
  token.post(`secrets/${id}/use`, { url: `${origin}/`, ...request });

test.each([
  [{ type: 'bearer' }, { headers: { authorization: `Bearer ${KEY}` } }],
  [{ type: 'header', name: 'X-Api-Key' }, { headers: { 'x-api-key': KEY } }],
  [
    { type: 'basic', username_field: 'user' },
    { headers: { authorization: `Basic ${btoa(`robot:${KEY}`)}` } },
  ],
  [{ type: 'query', name: 'api_key' }, { url: `/v1?page=a+b&api_key=${encodeURIComponent(KEY)}` }],
])('with %j the API gets the key, and the agent never does, even in an echo', async (inject, expected) => {
  const secret_id = await bound({ inject });
  const headers = { Authorization: 'mine', 'X-API-KEY': 'mine' };
  const result = await agent.call('use_secret', {
    secret_id,
    method: 'post',
    url: `${origin}/v1?page=a+b&api%5Fkey=mine`,
    headers,
    body: 'é',
  });
  expect(received).toMatchObject([{ method: 'POST', body: 'é', ...expected }]);
  expect(result.structuredContent).toMatchObject({
    status: 200,
    body: expect.stringContaining('[redacted]'),
  });
  const everything = JSON.stringify([result, await agent.call('get_secret', { secret_id })]);
  expect(everything).not.toMatch(/K3y|7Qw|issued-for-the-key/);
  for (const encoded of [btoa(KEY), btoa(`robot:${KEY}`)])
    expect(everything).not.toContain(encoded.slice(8, 24));
  expect((await t.owner.events())[0]).toMatchObject({
    action: 'secret.used',
    channel: 'mcp',
    details: { request: { method: 'POST', origin, path: '/v1' } },
  });
});

test('nothing is substituted into what the agent wrote, and a GET’s body stays a body', async () => {
  const text = '{{key}} ${key} creds://API/key';
  await use(await bound(), {
    url: `${origin}/?q={{key}}`,
    headers: { 'x-note': text },
    body: `GET /smuggled HTTP/1.1\r\nHost: x\r\n\r\n${text}`,
  });
  expect(received).toMatchObject([
    { url: '/?q={{key}}', headers: { 'x-note': text }, body: expect.stringContaining(text) },
  ]);
});

test('the URL that was checked is the one that is sent', async () => {
  await use(await bound({ path_prefix: '/v1/' }), { url: `${origin}/other/../v1/./a b#fragment` });
  expect(received).toMatchObject([{ url: '/v1/a%20b' }]);
});

describe('refused before anything is sent', () => {
  test.each([
    ['another origin', {}, () => ({ url: origin.replace('127.0.0.1', 'localhost') })],
    ['a path outside the prefix', { path_prefix: '/v1' }, () => ({ url: `${origin}/v1/../admin` })],
    ['a method that is not listed', { methods: ['get'] }, () => ({ method: 'DELETE' })],
    ...['TRACE', 'track', 'CONNECT'].map((method) => [method, {}, () => ({ method })]),
    ...['Host', 'range', 'X-Forwarded-Host', 'X-HTTP-Method-Override', 'Transfer-Encoding'].map((name) => [
      name,
      {},
      () => ({ headers: { [name]: 'x' } }),
    ]),
  ] as any[])('%s', async (_, binding, request) => {
    const id = await bound(binding);
    expect([outcome(await use(id, request())), connections]).toEqual(['403 binding_refused', 0]);
    expect((await t.owner.events())[0]).toMatchObject({ action: 'access.failed', secret_id: id });
  });

  test.each(['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]', '2130706433'])(
    'the private address %s without allow_private',
    async (host) => {
      const url = origin.replace('http://127.0.0.1', `https://${host}`);
      expect([
        outcome(await use(await bound({ origin: url, allow_private: false }), { url })),
        connections,
      ]).toEqual(['403 binding_refused', 0]);
    },
  );

  test('a header that could split the request, from the agent or the value', async () => {
    expect(outcome(await use(await bound(), { headers: { 'x-a': 'b\r\nHost: c' } }))).toBe(
      '422 validation_error',
    );
    expect([outcome(await use(await bound({}, `${KEY}\n`))), connections]).toEqual([
      '403 binding_refused',
      0,
    ]);
  });

  test('a token without the use scope, and a secret without bindings', async () => {
    expect(
      outcome(
        await (await t.owner.createToken(['reveal'])).post(`secrets/${await bound()}/use`, { url: origin }),
      ),
    ).toBe('403 insufficient_scope');
    expect(outcome(await use((await t.owner.createSecret({ allow_mcp: true })).id))).toBe(
      '403 binding_refused',
    );
  });
});

test('a binding is checked when it is saved, and changing one takes the power to reveal', async () => {
  const id = await bound();
  const binding = { origin: 'https://api.example.test', field: 'key', inject: { type: 'bearer' } };
  const faults = [
    { origin: 'http://api.example.test' },
    { origin: 'https://api.example.test/v1' },
    { origin: 'https://*.example.test' },
    { field: 'nope' },
    { methods: ['TRACE'] },
    { inject: { type: 'header', name: 'Host' } },
  ];
  for (const fault of faults)
    expect(outcome(await t.owner.patch(`secrets/${id}`, { bindings: [{ ...binding, ...fault }] }))).toBe(
      '422 validation_error',
    );
  expect(
    outcome(
      await (await t.owner.createToken(['write', 'use'])).patch(`secrets/${id}`, { bindings: [binding] }),
    ),
  ).toBe('403 insufficient_scope');
  expect(
    outcome(
      await (await t.owner.createToken(['mcp', 'write', 'reveal'])).patch(`secrets/${id}`, { bindings: [] }),
    ),
  ).toBe('403 forbidden');
});

test('a redirect is returned, scrubbed, and not followed', async () => {
  respond = (request, response) =>
    response.writeHead(302, { location: `${origin}/next?from=${encodeURIComponent(request.url!)}` }).end();
  const { body } = await use(await bound({ inject: { type: 'query', name: 'k' } }));
  expect([body.status, body.headers.location, received.length]).toEqual([
    302,
    `${origin}/next?from=%2F%3Fk%3D[redacted]`,
    1,
  ]);
});

test.each([
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['gzip, br', (text: string) => brotliCompressSync(gzipSync(text))],
  ['identity', gzipSync],
])('a reply in %s is scrubbed after decompression', async (encoding, compress) => {
  respond = (_, response) =>
    response.writeHead(200, { 'content-encoding': encoding }).end(compress(`key: ${KEY}`));
  expect((await use(await bound())).body.body).toBe('key: [redacted]');
});

test('a reply that is not text is scrubbed, then given as base64', async () => {
  respond = (_, response) => response.end(Buffer.concat([Buffer.of(0xff), Buffer.from(KEY)]));
  expect((await use(await bound())).body).toMatchObject({
    body: btoa('\xff[redacted]'),
    body_encoding: 'base64',
  });
});

test.each([
  ['too large', (response: ServerResponse) => response.end(KEY.repeat(100_000)), '502 upstream_failed'],
  [
    'a compression bomb',
    (response: ServerResponse) =>
      response.setHeader('content-encoding', 'gzip').end(gzipSync(Buffer.alloc(2e7))),
    '502 upstream_failed',
  ],
  [
    'in an unknown encoding',
    (response: ServerResponse) => response.setHeader('content-encoding', KEY).end('x'),
    '502 upstream_failed',
  ],
  ['not HTTP', (response: ServerResponse) => response.socket!.end(KEY), '502 upstream_failed'],
  [
    'cut short',
    (response: ServerResponse) => response.write(KEY.slice(0, -1), () => response.destroy()),
    '502 upstream_failed',
  ],
  ['never finished', (response: ServerResponse) => response.write(KEY.slice(0, -1)), '504 upstream_timeout'],
])('a reply that is %s is an error without the key', async (_, answer, expected) => {
  respond = (_request, response) => answer(response);
  const reply = await use(await bound());
  expect(outcome(reply)).toBe(expected);
  expect(reply.text).not.toMatch(/K3y/i);
});

test('an API that is down is not mistaken for the database', async () => {
  const url = `http://127.0.0.1:${await freePort()}`;
  expect((await use(await bound({ origin: url }), { url })).body.error).toMatchObject({
    code: 'upstream_failed',
    message: expect.stringContaining('ECONNREFUSED'),
  });
});

test('the event is committed before sending, and no transaction is open during the call', async () => {
  const id = await bound();
  let held: ServerResponse | undefined;
  respond = (_, response) => (held = response);
  const call = use(id);
  await waitFor('the request', () => held);
  const [state] = await t.vault.sql(
    `select (select count(*)::int from audit_events where secret_id = $1 and action = 'secret.used') as events,
      (select count(*)::int from pg_stat_activity where datname = current_database() and state like 'idle in%') as open`,
    [id],
  );
  held!.end();
  expect([state, outcome(await call)]).toEqual([{ events: 1, open: 0 }, '200']);
});

test('over HTTPS the certificate must be trusted', async (context) => {
  const folder = tempFolder();
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
  try {
    const request =
      'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost';
    execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'pipe' });
  } catch (error) {
    if (process.env.CI) throw error;
    console.warn('SKIPPED: the HTTPS test needs openssl to make a certificate.');
    context.skip();
  }
  const tls = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, handle).listen(
    0,
    '127.0.0.1',
  );
  await once(tls, 'listening');
  const url = `https://localhost:${(tls.address() as any).port}`;
  const id = await bound({ origin: url });
  expect([outcome(await use(id, { url })), received]).toEqual(['502 upstream_failed', []]);
  await t.vault.restart({ NODE_EXTRA_CA_CERTS: cert });
  expect([(await use(id, { url })).body.status, received[0].headers.authorization]).toEqual([
    200,
    `Bearer ${KEY}`,
  ]);
  tls.close();
  rmSync(folder, { recursive: true });
});

test('allow_private means nothing until the operator allows it too', async () => {
  await t.vault.restart({ GNEXUS_CREDS_ALLOW_PRIVATE_BINDINGS: '' });
  for (const url of [origin, origin.replace('http:', 'https:')]) {
    expect([outcome(await use(await bound({ origin: url }), { url })), connections]).toEqual([
      '403 binding_refused',
      0,
    ]);
  }
});
