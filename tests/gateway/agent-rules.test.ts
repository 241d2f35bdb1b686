import { randomBytes } from 'node:crypto';
import { deflateRawSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { outcome } from '../support/api.ts';
import { times } from '../support/fixture.ts';
import { KEY, replyOf, useGateway } from './support.ts';

const g = useGateway();
const decide = (error: any, verdict = 'approve', body?: object) =>
  g.t.owner.ok('POST', `approvals/${error.details.approval_id}/${verdict}`, body);

const line = (text: string) => (text.length + 4).toString(16).padStart(4, '0') + text;
const [OLD, NEW] = ['1'.repeat(40), '2'.repeat(40)];
const git = (service: string, body: string | Buffer, headers = {}) => ({
  path: `/r.git/git-${service}`,
  body,
  headers: { 'content-type': `application/x-git-${service}-request`, ...headers },
});
const pushBody = (refs: string[], capabilities = 'report-status') =>
  `${refs.map((ref, n) => line(`${OLD} ${NEW} ${ref}${n ? '' : `\0 ${capabilities}`}`)).join('')}0000PACK`;
const push = (...refs: string[]) => git('receive-pack', pushBody(refs));
const lfs = (body: object, method = 'POST') => ({
  method,
  path: '/r.git/info/lfs/objects/batch',
  body: JSON.stringify(body),
  headers: { 'content-type': 'application/vnd.git-lfs+json' },
});
const FETCH = `${line('command=fetch\n')}0000`;
const graphql = (body: unknown, path = '/graphql', type = 'application/json; charset=utf-8') => ({
  path,
  body: typeof body === 'string' ? body : JSON.stringify(body),
  headers: { 'content-type': type },
});

describe('a caller that sends the value itself', () => {
  const PINS = times(10_000, (n) => String(n).padStart(4, '0')).join(' ');
  const pin = { fields: [{ name: 'key', value: '7351' }] };

  test('is stopped, recorded and paused, until the owner resumes it', async () => {
    const [id, other] = [await g.bound({}, pin), await g.bound()];
    expect([outcome(await g.use(id, { method: 'POST', body: PINS })), g.received]).toEqual([
      '403 use_paused',
      [],
    ]);
    const later = [
      outcome(await g.use(id)),
      (await g.send(id)).outcome,
      outcome(await g.agent.post(`secrets/${id}/totp`)),
    ];
    expect(later).toEqual(times(3, () => '403 use_paused'));
    expect((await g.send(other)).outcome).toBe('200');
    expect((await g.send(id, '/', { token: (await g.t.owner.createToken(['use'])).token })).outcome).toBe(
      '200',
    );
    expect(await g.t.owner.events('action=secret.use_paused')).toMatchObject([
      { secret_id: id, api_token_id: g.agent.id },
    ]);
    expect((await g.t.owner.ok('GET', 'inbox')).paused_uses).toBe(1);

    const [pause] = (await g.t.owner.ok('GET', 'paused-uses')).items;
    expect(pause).toMatchObject({ token: { id: g.agent.id }, secret: { id } });
    const resume = `paused-uses/${pause.id}/resume`;
    const admin = await g.t.owner.createToken(['admin', 'write']);
    const refusals = await Promise.all(
      [g.agent, admin, await g.t.vault.newUser()].map((api) => api.post(resume)),
    );
    expect(refusals.map(outcome)).toEqual(['403 forbidden', '403 forbidden', '404 not_found']);
    await g.t.owner.ok('POST', resume);
    expect((await g.t.owner.events())[0].action).toBe('secret.use_resumed');
    expect((await g.send(id)).outcome).toBe('200');
  });

  const escaped = (text: string, depth: number): string =>
    depth === 0
      ? text
      : escaped(depth % 2 ? encodeURIComponent(text) : text.replaceAll('-', '\\u002d'), depth - 1);
  test.each([
    ['the path', { path: `/a/${KEY}` }],
    ['the query', { path: `/?q=${KEY.replaceAll('-', '%2D')}` }],
    ['a header', { headers: { 'x-guess': btoa(`a${KEY}`) } }],
    ['If-Range', { headers: { 'if-range': KEY } }],
    ['a deeply escaped body', { body: escaped(KEY, 4) }],
    ['a compressed body', { body: gzipSync(KEY), headers: { 'content-encoding': 'gzip' } }],
    ['a gzip file', { body: gzipSync(KEY) }],
  ])('is stopped when it is in %s, which is stored nowhere', async (_, { path, ...options }: any) => {
    const reply = await g.send(await g.bound({}, { agent_use: 'ask' }), path, options);
    expect([reply.outcome, g.received]).toEqual(['403 use_paused', []]);
    expect(
      JSON.stringify([await g.t.vault.sql('select * from approvals'), await g.t.owner.events()]),
    ).not.toContain('K3y');
  });

  test.each(['identity', 'gzip'])(
    'late in a long upload in %s, the upload is broken off before it',
    async (encoding) => {
      let [arrived, ending] = [Buffer.alloc(0), undefined as unknown];
      g.stream = (request) =>
        (ending = new Promise((resolve) =>
          request
            .on('data', (chunk) => (arrived = Buffer.concat([arrived, chunk])))
            .on('close', () => resolve(request.complete)),
        ));
      const plain = Buffer.concat([randomBytes(2_000_000), Buffer.from(` ${KEY} `)]);
      const body = encoding === 'gzip' ? gzipSync(plain, { level: 0 }) : plain;
      const reply = await g.send(await g.bound(), '/', { body, headers: { 'content-encoding': encoding } });
      expect([reply.outcome, await ending, arrived.includes('sk-live')]).toEqual([
        '403 use_paused',
        false,
        false,
      ]);
    },
  );

  test('guesses that are sent bit by bit are judged together, before any leaves', async () => {
    g.stream = () => g.received.push('anything' as any);
    const outgoing = g.open(await g.bound({}, pin), '/', { method: 'POST' });
    for (const guess of PINS.match(/.{1,5000}/g)!) outgoing.write(guess);
    expect([(await replyOf(outgoing.end())).outcome, g.received]).toEqual(['403 use_paused', []]);
  });

  test.each([
    ['as Basic pairs', { body: times(10_000, (n) => btoa(`user:${n}`)).join(' ') }],
    ['as a length', { body: ' '.repeat(7351) }],
    ['as a range', { headers: { range: `bytes=${7351 + 1024}-` } }],
  ])('is stopped when it guesses %s', async (_, options) => {
    const reply = await g.send(
      await g.bound({ inject: { type: 'basic', username: 'user' } }, pin),
      '/',
      options,
    );
    expect([reply.outcome, g.received]).toEqual(['403 use_paused', []]);
  });

  test('a body that cannot be looked into is refused', async () => {
    const reply = await g.send(await g.bound(), '/', { body: 'x', headers: { 'content-encoding': 'zstd' } });
    expect([reply.outcome, g.received]).toEqual(['415 unsupported_media_type', []]);
  });

  test('is let through if it could reveal the value anyway, and a user name is no value', async () => {
    const { token } = await g.t.owner.createToken(['mcp', 'use', 'reveal']);
    expect(
      (await g.send(await g.bound({}, { agent_reveal: 'allow' }), '/', { token, body: KEY })).outcome,
    ).toBe('200');
    const fields = [
      { name: 'key', value: KEY },
      { name: 'user', value: 'robot' },
    ];
    const basic = await g.bound({ inject: { type: 'basic', username_field: 'user' } }, { fields });
    expect((await g.send(basic, '/users/robot')).text).toContain('/users/[redacted]');
  });
});

describe('agent_use', () => {
  test.each([
    ['a GET', {}, true],
    ['a DELETE', { method: 'DELETE' }, false],
    ['a GET that names another method', { path: '/?_method=DELETE' }, false],
    ['a git fetch', git('upload-pack', FETCH), true],
    ['a compressed git fetch', git('upload-pack', gzipSync(FETCH), { 'content-encoding': 'gzip' }), true],
    ['git’s empty push before a large one', git('receive-pack', '0000'), true],
    ['a git push', push('refs/heads/main'), false],
    ['an LFS download', lfs({ operation: 'download', objects: [] }), true],
    ['an LFS upload', lfs({ operation: 'upload', objects: [] }), false],
    ['JSON that poses as a git fetch', git('upload-pack', '{}'), false],
    [
      'a fetch’s path after a parameter',
      { ...git('upload-pack', FETCH), path: '/delete;/git-upload-pack' },
      false,
    ],
    [
      'a GraphQL query',
      graphql({
        query: 'query Q($a: Int) { a(b: "mutation") ...F } fragment F on T { b }',
        variables: { a: 1 },
      }),
      true,
    ],
    ['a GraphQL mutation', graphql({ query: '# query\nmutation { a }' }), false],
    [
      'a mutation beside a query',
      graphql({ query: 'query A { a } mutation B { b }', operationName: 'B' }),
      false,
    ],
    ['a mutation under a repeated key', graphql('{"query": "mutation { a }", "query": "{ a }"}'), false],
    ['a batch', graphql([{ query: '{ a }' }, { query: 'mutation { a }' }]), false],
    ['a persisted operation', graphql({ query: '{ a }', extensions: {} }), false],
    [
      'a query’s body sent as a form',
      graphql({ query: '{ a }' }, '/graphql', 'application/x-www-form-urlencoded'),
      false,
    ],
    ['a query’s body sent elsewhere', graphql({ query: '{ a }' }, '/restart'), false],
    ['a mutation in a URL', { path: '/graphql?query=mutation{a}' }, false],
  ])('ask_writes: %s', async (_, { path, ...options }: any, isRead) => {
    const reply = await g.send(await g.bound({}, { agent_use: 'ask_writes' }), path, options);
    expect([reply.outcome, g.received.length]).toEqual(isRead ? ['200', 1] : ['403 approval_required', 0]);
  });

  test('the owner sees method and URL, and "once" covers that request alone', async () => {
    const id = await g.bound({}, { agent_use: 'ask_writes' });
    const request = { method: 'DELETE', url: `${g.origin}/repos/a?force=1`, body: 'a' };
    const { error } = (await g.use(id, { ...request, reason: 'Tidying' })).body;
    expect(await decide(error)).toMatchObject({
      kind: 'use',
      reason: 'Tidying',
      request: { method: 'DELETE', url: request.url },
    });
    for (const other of [
      { method: 'PUT' },
      { url: `${g.origin}/repos/b?force=1` },
      { url: `${g.origin}/repos/a` },
      { body: 'b' },
      { headers: { 'x-amz-target': 'a' } },
      { headers: { 'x-retain-until-date': 'a' } },
    ])
      expect(outcome(await g.use(id, { ...request, ...other }))).toBe('403 approval_required');
    const replies = await Promise.all(times(5, () => g.use(id, request)));
    expect([replies.filter(({ status }) => status === 200).length, g.received.length]).toEqual([1, 1]);
    expect((await g.t.owner.events('action=secret.used'))[0].details.approval_id).toBe(
      error.details.approval_id,
    );
  });

  test('ask covers reads, a denial is told, a period covers any request, and a script is not asked', async () => {
    const id = await g.bound({}, { agent_use: 'ask' });
    await decide((await g.send(id)).error, 'deny');
    expect((await g.send(id)).outcome).toBe('403 approval_denied');
    await decide((await g.send(id)).error, 'approve', { minutes: 5 });
    expect([(await g.send(id)).outcome, (await g.send(id, '/b', { body: 'c' })).outcome]).toEqual([
      '200',
      '200',
    ]);
    const script = await g.t.owner.createToken(['use']);
    expect((await g.send(id, '/', { token: script.token })).outcome).toBe('200');
  });

  test('the owner is told what a push would change', async () => {
    const body =
      line(`${OLD} ${NEW} refs/heads/main\0`) + `${line(`${OLD} ${'0'.repeat(40)} refs/heads/old`)}0000`;
    const { path, ...options } = git('receive-pack', body);
    const { error } = await g.send(await g.bound({}, { agent_use: 'ask_writes' }), path, options);
    expect((await decide(error)).request.pushes).toEqual(['refs/heads/old (delete)', 'refs/heads/main']);
  });
});

describe('branches', () => {
  test.each([
    ['an allowed branch', push('refs/heads/agent/a/b'), true],
    ['an allowed tag', push('refs/tags/rc-1'), true],
    [
      'a push from a shallow clone',
      git('receive-pack', line(`shallow ${OLD}\n`) + pushBody(['refs/heads/agent/a'])),
      true,
    ],
    ['a fetch', git('upload-pack', FETCH), true],
    ['another branch', push('refs/heads/main'), false],
    ['another branch after an allowed one', push('refs/heads/agent/a', 'refs/heads/main'), false],
    ['a branch that only starts alike', push('refs/heads/agents'), false],
    ['a name that climbs', push('refs/heads/agent/../main'), false],
    ['a tag named like the branch', push('refs/tags/agent/a'), false],
    [
      'a compressed push',
      git('receive-pack', gzipSync(pushBody(['refs/heads/main'])), { 'content-encoding': 'gzip' }),
      false,
    ],
    ['push options', git('receive-pack', pushBody(['refs/heads/agent/a'], 'push-options')), false],
    [
      'a signed push',
      git('receive-pack', `${line('push-cert\0 report-status')}${pushBody(['refs/heads/agent/a'])}`),
      false,
    ],
    ['a push to a disguised path', { ...push('refs/heads/main'), path: '/r.git/git-receive-p%61ck' }, false],
    ['a push that poses as a fetch', git('upload-pack', pushBody(['refs/heads/main'])), false],
    ['an LFS upload', lfs({ operation: 'upload', objects: [] }), true],
    ['a commit that poses as LFS', lfs({ operation: 'download', branch: 'main', content: '' }), false],
    ['a PUT that poses as LFS', lfs({ operation: 'download' }, 'PUT'), false],
    [
      'an encoding that git would ignore',
      git('receive-pack', deflateRawSync(pushBody(['refs/heads/agent/a'])), {
        'content-encoding': 'deflate',
      }),
      false,
    ],
    [
      'a push of no refs, with more after it',
      git('receive-pack', `0000${pushBody(['refs/heads/main'])}`),
      false,
    ],
    ['writing a ref directly', { method: 'PUT', path: '/r.git/refs/heads/main', body: NEW }, false],
  ])('%s', async (_, { path, ...options }: any, isAllowed) => {
    const reply = await g.send(await g.bound({ branches: ['agent/*', 'refs/tags/rc-*'] }), path, options);
    expect([reply.outcome, g.received.length]).toEqual(isAllowed ? ['200', 1] : ['403 binding_refused', 0]);
  });
});

describe('agent_write', () => {
  const OVERWRITE = { fields: [{ name: 'key', value: 'Zq9-new-value' }] };
  const twoFields = {
    fields: [
      { name: 'key', value: KEY },
      { name: 'hint', value: 'masked', encrypted: false, masked: true },
    ],
  };

  test('never: an agent changes nothing, not even to the same value, and cannot lift the rule', async () => {
    const id = await g.bound({}, { ...twoFields, agent_write: 'never' });
    const sameHint = { fields: [{ name: 'key' }, twoFields.fields[1]] };
    for (const change of [
      OVERWRITE,
      { fields: [] },
      sameHint,
      { title: 'Mine' },
      { archived: true },
      { agent_write: 'allow' },
      { agent_use: 'ask' },
    ])
      expect(outcome(await g.agent.patch(`secrets/${id}`, change))).toBe('403 forbidden');
    expect((await g.t.owner.ok('GET', `secrets/${id}`)).revision).toBe(1);
    expect((await (await g.t.owner.createToken(['write'])).patch(`secrets/${id}`, OVERWRITE)).status).toBe(
      200,
    );
  });

  test('ask: the owner sees what would change, without the value, and "once" covers that change alone', async () => {
    const id = await g.bound({}, { ...twoFields, agent_write: 'ask' });
    const change = { ...OVERWRITE, notes: 'Rotated' };
    const { error } = (await g.agent.patch(`secrets/${id}`, change)).body;
    expect(await decide(error)).toMatchObject({
      kind: 'write',
      change: { set: ['key'], removed: ['hint'], metadata: { notes: 'Rotated' } },
    });
    const rows = await g.t.vault.sql('select * from approvals');
    // A digest in base64 can hold any three characters by chance, so it is searched for more of the values.
    expect(JSON.stringify(rows.map((row) => ({ ...row, fingerprint: null })))).not.toContain('Zq9');
    expect(JSON.stringify(rows)).not.toMatch(/Zq9(-new|K3y)/);
    const otherValue = { ...change, fields: [{ name: 'key', value: 'other' }] };
    expect(outcome(await g.agent.patch(`secrets/${id}`, otherValue))).toBe('403 approval_required');
    expect(outcome(await g.agent.patch(`secrets/${id}`, change))).toBe('200');
    expect(await g.t.owner.reveal(id)).toEqual({ key: 'Zq9-new-value' });
    expect(outcome(await g.agent.patch(`secrets/${id}`, change))).toBe('403 approval_required');
  });

  test('a change that also exposes a value needs both approvals, and the first is not lost meanwhile', async () => {
    const id = await g.bound({}, { agent_write: 'ask', agent_reveal: 'ask' });
    const agent = await g.t.owner.createToken(['mcp', 'write', 'reveal']);
    const expose = () => agent.patch(`secrets/${id}`, { fields: [{ name: 'key', encrypted: false }] });
    expect((await decide((await expose()).body.error)).kind).toBe('write');
    expect((await decide((await expose()).body.error)).kind).toBe('unprotect');
    expect(outcome(await expose())).toBe('200');
  });

  test('both rules survive an export and import', async () => {
    const [from, to] = [await g.t.vault.newUser(), await g.t.vault.newUser()];
    await from.createSecret({ agent_use: 'ask_writes', agent_write: 'never' });
    await to.ok('POST', 'import', await from.ok('POST', 'export'));
    expect((await to.ok('GET', 'secrets')).items).toMatchObject([
      { agent_use: 'ask_writes', agent_write: 'never' },
    ]);
  });
});
