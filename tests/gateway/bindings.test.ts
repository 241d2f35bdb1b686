import { createHash, createHmac } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { outcome } from '../support/api.ts';
import { times } from '../support/fixture.ts';
import { echo, KEY, useGateway } from './support.ts';

const g = useGateway();
const SECOND = 'app-key-Zq9Second0123456789';
const fieldsOf = (values: Record<string, string>) => ({
  fields: Object.entries(values).map(([name, value]) => ({ name, value })),
});

test.each([
  [{ inject: { type: 'bearer', prefix: 'Token ' } }, '/a', { headers: { authorization: `Token ${KEY}` } }],
  [
    { inject: { type: 'header', name: 'X-Key', prefix: 'key=' } },
    '/a',
    { headers: { 'x-key': `key=${KEY}` } },
  ],
  [
    { inject: { type: 'basic', username: 'x-access-token' } },
    '/a',
    { headers: { authorization: `Basic ${btoa(`x-access-token:${KEY}`)}` } },
  ],
  [
    { inject: { type: 'basic', username: '' } },
    '/a',
    { headers: { authorization: `Basic ${btoa(`:${KEY}`)}` } },
  ],
  [
    { also: [{ field: 'app', inject: { type: 'header', name: 'X-App' } }] },
    '/a',
    { headers: { authorization: `Bearer ${KEY}`, 'x-app': SECOND } },
  ],
  [
    { inject: { type: 'path', prefix: '/bot' } },
    '/botPLACEHOLDER/getMe?a=1',
    { url: `/bot${KEY}/getMe?a=1` },
  ],
  [
    { inject: { type: 'path', prefix: '/v1/keys/' }, path_prefix: '/v1/keys/*/send' },
    '/v1/keys/x/send',
    { url: `/v1/keys/${KEY}/send` },
  ],
])('%j works alike in the gateway and in use_secret', async (binding, path, expected) => {
  const id = await g.bound(binding, fieldsOf({ key: KEY, app: SECOND }));
  const replies = [await g.send(id, path), await g.use(id, { url: g.origin + path })];
  expect(g.received).toMatchObject([expected, expected]);
  expect(replies.map(({ text }) => text.includes('[redacted]'))).toEqual([true, true]);
  expect(JSON.stringify([replies.map(({ text }) => text), await g.t.owner.events()])).not.toMatch(/Zq9/);
});

test('a key goes in a path only at its own place', async () => {
  const reply = await g.send(await g.bound({ inject: { type: 'path', prefix: '/bot' } }), '/share/botX');
  expect([reply.error.message, g.received]).toEqual([expect.stringContaining('under /bot*'), []]);
});

test.each([
  [{ inject: { type: 'query', name: 'k', prefix: 'a' } }, 'inject.prefix'],
  [{ inject: { type: 'bearer', prefix: 'a\r\nHost: b' } }, 'inject.prefix'],
  [{ inject: { type: 'basic', username: 'a', username_field: 'key' } }, 'inject.username'],
  [{ inject: { type: 'path' } }, 'inject.prefix'],
  [{ inject: { type: 'path', prefix: '/../a' } }, 'inject.prefix'],
  [{ inject: { type: 'aws_sigv4', access_key_field: 'none' } }, 'inject.access_key_field'],
  [{ inject: { type: 'oauth2', token_url: 'https://a.test/' } }, 'inject.client_id'],
  [{ also: [{ field: 'key', inject: { type: 'basic' } }] }, 'also.0.inject'],
  [{ also: [{ field: 'none', inject: { type: 'query', name: 'k' } }] }, 'also.0.field'],
  [{ env: 'https_proxy' }, 'env'],
  [{ env: 'A=B' }, 'env'],
  [{ branches: ['a b'] }, 'branches.0'],
])('%j is refused when it is saved', async (fault, path) => {
  const bindings = [{ origin: 'https://a.test', field: 'key', inject: { type: 'bearer' }, ...fault }];
  const { body } = await g.t.owner.post('secrets', { title: 'T', ...fieldsOf({ key: KEY }), bindings });
  expect(body.error.details.fields).toMatchObject([{ path: `bindings.0.${path}` }]);
});

test.each([
  `Token ${KEY}`,
  `Acme-Key ${KEY}`,
  `Token token="${KEY}"`,
  `Basic ${btoa(`${KEY}:x`)}`,
  `Basic ${btoa(`robot:${KEY}`)}`,
])('of the value %s, the bare key is scrubbed too', async (key) => {
  g.respond = (_, response) => response.end(`robot next: ${KEY}`);
  const id = await g.bound({ inject: { type: 'header', name: 'Authorization' } }, fieldsOf({ key }));
  expect([(await g.send(id)).text, (await g.use(id)).body.body]).toEqual([
    'robot next: [redacted]',
    'robot next: [redacted]',
  ]);
});

test('a hidden user name such as "git" is left in headers and data that programs act on', async () => {
  const headers = { 'content-type': 'application/x-git-upload-pack-result', location: '/r.git' };
  g.respond = (_, response) => response.writeHead(200, { ...headers, 'x-user': 'git' }).end('agent=git');
  const id = await g.bound(
    { inject: { type: 'basic', username_field: 'user' } },
    fieldsOf({ key: KEY, user: 'git' }),
  );
  expect(await g.send(id, '/', { headers: { 'gnexus-creds-proxy': '1' } })).toMatchObject({
    text: 'agent=git',
    headers: { ...headers, 'x-user': '[redacted]' },
  });
});

test('a token lists where it can send which secret, with `use` alone', async () => {
  const id = await g.bound({ env: 'API_KEY' }, { tags: ['listed'], agent_use: 'ask' });
  await g.bound({}, { tags: ['listed'], allow_mcp: false });
  await g.bound({}, { tags: ['listed'], bindings: [] });
  const narrow = await g.t.owner.createToken(['mcp', 'use'], { tags: ['listed'] });
  expect(await narrow.ok('GET', 'bindings')).toMatchObject({
    total: 1,
    items: [
      { secret_id: id, state: 'ready', agent_use: 'ask', bindings: [{ origin: g.origin, env: 'API_KEY' }] },
    ],
  });
  expect(outcome(await (await g.t.owner.createToken(['read'])).get('bindings'))).toBe(
    '403 insufficient_scope',
  );
});

describe('use_secret', () => {
  test('sends a base64 body as its bytes, and refuses one that is not base64', async () => {
    const id = await g.bound();
    await g.use(id, { method: 'PUT', body: '/wD+', body_encoding: 'base64' });
    expect(outcome(await g.use(id, { body: 'no!', body_encoding: 'base64' }))).toBe('422 validation_error');
    expect(g.received).toMatchObject([{ body: Buffer.of(0xff, 0, 0xfe) }]);
  });

  test('calls a JSON body JSON, unless told otherwise', async () => {
    const id = await g.bound();
    for (const input of [
      { body: '{"a":1}' },
      { body: '[]', headers: { 'Content-Type': 'text/plain' } },
      { body: '{a' },
    ])
      await g.use(id, { method: 'POST', ...input });
    expect(g.received.map(({ headers }) => headers['content-type'])).toEqual([
      'application/json',
      'text/plain',
      undefined,
    ]);
  });

  test('gives the status of a reply that is too large', async () => {
    g.respond = (_, response) => response.writeHead(201).end(Buffer.alloc(2_000_000));
    expect((await g.use(await g.bound())).body.error).toMatchObject({
      code: 'upstream_failed',
      details: { status: 201 },
    });
  });
});

describe('aws_sigv4', () => {
  const inject = { type: 'aws_sigv4', access_key_field: 'id', session_token_field: 'session' };
  const fields = fieldsOf({ key: KEY, id: 'AKIDEXAMPLE', session: SECOND });
  const sha256 = (data: string | Buffer) => createHash('sha256').update(data).digest('hex');

  /** The steps of AWS's "Create a signed request", for a path that needs no escaping. */
  function scopeIfValid({ method, url, headers, body }: any) {
    const [, scope, names, signature] =
      /Credential=AKIDEXAMPLE\/(\S+), SignedHeaders=(\S+), Signature=(\w+)/.exec(headers.authorization)!;
    const [path, query = ''] = url.split('?');
    const signed = names.split(';').map((name) => `${name}:${headers[name]}\n`);
    const payload =
      headers['x-amz-content-sha256'] === 'UNSIGNED-PAYLOAD' ? 'UNSIGNED-PAYLOAD' : sha256(body);
    const canonical = [method, path, query.split('&').sort().join('&'), signed.join(''), names, payload].join(
      '\n',
    );
    const steps = [
      ...scope.split('/'),
      ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, sha256(canonical)].join('\n'),
    ];
    const expected = steps.reduce(
      (key, step) => createHmac('sha256', key).update(step).digest(),
      Buffer.from(`AWS4${KEY}`),
    );
    return (
      expected.toString('hex') === signature && headers['x-amz-security-token'] === SECOND && scope.slice(9)
    );
  }

  test('signs for the binding’s scope, or else for the one that the program signed for', async () => {
    const fixed = await g.bound({ inject: { ...inject, region: 'eu-west-1', service: 'sts' } }, fields);
    const reply = await g.use(fixed, {
      method: 'POST',
      url: `${g.origin}/?b=2&a=1`,
      body: 'Action=GetCallerIdentity',
    });
    const authorization = `AWS4-HMAC-SHA256 Credential=${g.agent.token}/20260101/us-east-2/s3/aws4_request, SignedHeaders=host, Signature=00`;
    const open = await g.bound({ inject }, fields);
    g.respond = (_, response) => response.end();
    await g.send(open, '/bucket/key', {
      method: 'PUT',
      body: Buffer.alloc(17_000_000),
      headers: { authorization, 'x-amz-date': '20990101T000000Z' },
    });
    expect(g.received.map(scopeIfValid)).toEqual(['eu-west-1/sts/aws4_request', 'us-east-2/s3/aws4_request']);
    expect(g.received[1].headers['x-amz-date']).not.toMatch(/^2099/);
    expect(reply.text).not.toMatch(new RegExp(`Zq9|${g.received[0].headers.authorization.slice(-64)}`));
  });

  test('an object keeps its own encoding, unless it holds a credential', async () => {
    const id = await g.bound({ inject: { ...inject, service: 's3' } }, fields);
    g.respond = ({ url }, response) =>
      response.setHeader('content-encoding', 'deflate').end(deflateSync(url === '/' ? 'plain' : SECOND));
    const options = { headers: { 'accept-encoding': 'deflate' } };
    expect(await g.send(id, '/', options)).toMatchObject({
      bytes: deflateSync('plain'),
      headers: { 'content-encoding': 'deflate' },
    });
    await expect(
      g.send(id, '/echo', options).then(
        ({ outcome }) => outcome,
        () => '502 upstream_failed',
      ),
    ).resolves.toBe('502 upstream_failed');
    expect(g.received[0].headers['accept-encoding']).toBe('identity');
  });

  test('refuses an upload whose pieces are signed, and a host that names no service', async () => {
    const headers = { 'x-amz-content-sha256': 'STREAMING-AWS4-HMAC-SHA256-PAYLOAD' };
    const s3 = await g.bound({ inject: { ...inject, service: 's3' } }, fields);
    expect((await g.send(s3, '/', { body: 'x', headers })).error.message).toContain(
      'chunked payload signing',
    );
    expect((await g.send(await g.bound({ inject }, fields))).error.message).toContain('inject.service');
    expect(g.received).toEqual([]);
  });
});

describe('oauth2', () => {
  const tokenRequests = () => g.received.filter(({ url }) => url === '/token');
  const oauth2 = (more: object) => ({
    inject: { type: 'oauth2', token_url: `${g.origin}/token`, client_id: 'my app', ...more },
  });
  const serveTokens = (answer: (form: URLSearchParams, count: number) => object) =>
    (g.respond = (request, response) => {
      if (request.url !== '/token')
        return request.url === '/reject' ? response.writeHead(401).end() : echo(request, response);
      const reply: any = answer(new URLSearchParams(request.body.toString()), tokenRequests().length);
      response.writeHead(reply.error ? 400 : 200).end(JSON.stringify(reply));
    });

  test('client credentials: one access token serves every request, and is in no reply or row', async () => {
    serveTokens((_, count) => ({ access_token: `Zq9-access-token-${count}`, expires_in: 3600 }));
    const id = await g.bound(oauth2({ scope: 'a b' }));
    const replies = [...(await Promise.all(times(8, () => g.send(id)))), await g.use(id)];
    expect(tokenRequests()).toMatchObject([
      {
        headers: { authorization: `Basic ${btoa(`my+app:${KEY}`)}` },
        body: Buffer.from('grant_type=client_credentials&scope=a+b'),
      },
    ]);
    expect(g.received.slice(1).map(({ headers }) => headers.authorization)).toEqual(
      times(9, () => 'Bearer Zq9-access-token-1'),
    );
    expect(replies.map(({ text }) => text).join()).not.toContain('Zq9');
    // A sealed token can hold any three characters by chance, so the rows are searched for more of the values.
    expect(JSON.stringify(await g.t.vault.sql('select * from upstream_tokens'))).not.toMatch(
      /Zq9(-acc|K3y|Sec)/,
    );

    await g.t.vault.sql("update upstream_tokens set issued_at = issued_at - interval '1 minute'");
    for (const path of ['/reject', '/reject', '/']) await g.send(id, path);
    expect(g.received.at(-1)!.headers.authorization).toBe('Bearer Zq9-access-token-2');
  });

  test('a rotated refresh token is saved, also under agent_write never, and none is spent twice', async () => {
    let valid = KEY;
    serveTokens((form, count) =>
      form.get('refresh_token') === valid && form.get('client_secret') === SECOND
        ? { access_token: `Zq9-access-token-${count}`, refresh_token: (valid = `Zq9-refresh-token-${count}`) }
        : { error: 'invalid_grant' },
    );
    const binding = oauth2({ grant: 'refresh_token', client_secret_field: 'app', client_auth: 'body' });
    const id = await g.bound(binding, { ...fieldsOf({ key: KEY, app: SECOND }), agent_write: 'never' });
    for (const round of [1, 2]) {
      const replies = await Promise.all(times(8, () => g.send(id)));
      expect([new Set(replies.map(({ outcome }) => outcome)), tokenRequests().length]).toEqual([
        new Set(['200']),
        round,
      ]);
      await g.t.vault.sql("update upstream_tokens set renew_at = now() - interval '1 second'");
    }
    expect(await g.t.owner.reveal(id)).toEqual({ key: 'Zq9-refresh-token-2', app: SECOND });
    expect((await g.t.owner.events('action=secret.version_created'))[0]).toMatchObject({
      secret_id: id,
      details: { via: 'oauth2' },
    });
  });

  test('two bindings take turns with one refresh token, and none is asked for without room to save the next', async () => {
    serveTokens((_, count) => ({
      access_token: `Zq9-access-token-${count}`,
      refresh_token: `Zq9-refresh-token-${count}`,
    }));
    const bindings = ['a', 'b'].map((scope) => ({
      origin: g.origin,
      field: 'key',
      allow_private: true,
      path_prefix: `/${scope}`,
      ...oauth2({ grant: 'refresh_token', scope }),
    }));
    const id = await g.bound({}, { bindings });
    const both = () => Promise.all([g.send(id, '/a'), g.send(id, '/b')]);
    await both().then(both);
    expect(
      tokenRequests().map(({ body }) => new URLSearchParams(body.toString()).get('refresh_token')),
    ).toEqual([KEY, 'Zq9-refresh-token-1']);

    await g.t.vault.sql('update secrets set history_bytes = 64 * 1024 * 1024 where id = $1', [id]);
    await g.t.vault.sql('delete from upstream_tokens');
    expect([(await g.send(id, '/a')).outcome, tokenRequests().length]).toEqual(['409 conflict', 2]);
  });

  test.each([
    ['invalid_client', 'status 400 (invalid_client).'],
    [KEY, 'status 400.'],
  ])('the endpoint’s refusal %s is told as "%s"', async (error, expected) => {
    serveTokens(() => ({ error, error_description: KEY }));
    const reply = await g.send(await g.bound(oauth2({})));
    expect([reply.outcome, reply.text.includes(expected), reply.text.includes('Zq9')]).toEqual([
      '502 upstream_failed',
      true,
      false,
    ]);
  });
});
