import { beforeAll, describe, expect, test } from 'vitest';
import type { Api } from '../support/api.ts';
import { DAY, fromNow, tally, times, useVault } from '../support/fixture.ts';
import { connectAgent } from '../support/mcp.ts';
import { clockShiftedBy } from '../support/processes.ts';

const t = useVault({
  SECRETS_FEATURE_ENABLED: 'true',
  GNEXUS_CREDS_SESSION_IDLE_SECONDS: String(14 * 86_400),
});
let creator: Api;
let colleague: Api;
let rival: Api;

beforeAll(async () => {
  creator = await t.vault.signIn({ email: 'creator@example.test', company: 'Acme' });
  colleague = await (
    await t.vault.signIn({ email: 'colleague@example.test', company: 'Acme' })
  ).createToken(['read', 'reveal', 'write', 'admin']);
  rival = await t.vault.newUser({ company: 'Other' });
});

const BASE = '/api/secrets';
const masterpwd = 'MyStrongPassword123!';
const PROTECTED = { masterEncryption: true, masterPassword: masterpwd };
const create = (slug: string, more: object = {}, as = creator) =>
  as.post(BASE, { slug, value: `value of ${slug}`, ...more });
const failure = (statusCode: number, message: unknown, error: string) => ({
  status: statusCode,
  body: { statusCode, message, error },
});
const NOT_FOUND = failure(404, 'Secret not found', 'Not Found');
const moment = expect.stringMatching(/^\d{4}-.*Z$/);

test('the six routes answer in their specified shapes, for any member', async () => {
  const me = await creator.ok('GET', 'me');
  const createdBy = { id: me.id, email: 'creator@example.test', name: expect.any(String) };
  const [expiresAt, extended] = [fromNow(100 * DAY), fromNow(400 * DAY)];
  const created = await create('aws-api-key', { expiresAt, ...PROTECTED });
  const described = {
    id: created.body.id,
    slug: 'aws-api-key',
    createdAt: moment,
    updatedAt: moment,
    expiresAt,
    masterEncryption: true,
  };
  expect(created).toMatchObject({ status: 201, body: { ...described, companyId: me.company.id } });
  expect(created.body).not.toHaveProperty('value');
  await create('unrelated');

  const path = `${BASE}/aws-api-key`;
  expect(await colleague.get(path)).toMatchObject(failure(403, 'Master password required', 'Forbidden'));
  expect(await colleague.get(path, { masterpwd: 'wrong' })).toMatchObject(
    failure(403, 'Invalid master password', 'Forbidden'),
  );
  expect((await colleague.get(`${path}/metadata`)).body.lastAccessedAt).toBeNull();
  expect((await colleague.get(path, { masterpwd })).body).toMatchObject({
    ...described,
    value: 'value of aws-api-key',
    lastAccessedAt: moment,
    createdBy,
  });

  const list = await colleague.ok('GET', `${BASE}?page=1&limit=20&search=AWS`);
  expect(list).toMatchObject({
    data: [{ ...described, lastAccessedAt: moment, createdBy }],
    pagination: { total: 1, page: 1, limit: 20, totalPages: 1 },
  });
  expect(list.data[0]).not.toHaveProperty('value');
  expect(await colleague.ok('GET', `${BASE}?page=2&limit=1`)).toMatchObject({
    data: [{ slug: 'unrelated' }],
    pagination: { total: 2, totalPages: 2 },
  });

  expect(await colleague.put(path, { value: 'new' })).toMatchObject(
    failure(403, 'Master password required', 'Forbidden'),
  );
  const updated = await colleague.put(
    path,
    { value: ' new\n', expiresAt: extended, slug: 'ignored' },
    { masterpwd },
  );
  expect(updated).toMatchObject({
    status: 200,
    body: { id: described.id, slug: 'aws-api-key', updatedAt: moment, expiresAt: extended },
  });
  expect((await creator.get(`${path}?intent=copy`, { masterpwd })).body.value).toBe(' new\n');

  const log = await colleague.ok('GET', `${path}/audit-log?page=1&limit=50`);
  expect(log.pagination).toEqual({ total: 5, page: 1, limit: 50, totalPages: 1 });
  expect(log.data).toMatchObject([
    {
      action: 'copy',
      success: true,
      user: createdBy,
      accessedAt: moment,
      ipAddress: '127.0.0.1',
      userAgent: expect.any(String),
    },
    { action: 'update', success: true, user: { email: 'colleague@example.test' } },
    { action: 'view', success: true },
    { action: 'view', success: false, errorMessage: 'Invalid master password' },
    { action: 'create', success: true },
  ]);
  expect((await colleague.ok('GET', `${path}/audit-log?action=view`)).data).toHaveLength(2);
  expect((await colleague.ok('GET', `${path}/audit-log?from=${fromNow(DAY)}`)).data).toEqual([]);

  expect(await colleague.delete(path)).toMatchObject({
    status: 200,
    body: { message: 'Secret deleted successfully', deletedAt: moment },
  });
  expect(await creator.get(path)).toMatchObject(NOT_FOUND);
  expect((await creator.ok('GET', '/api/company/audit-log?action=delete')).data).toMatchObject([
    { slug: 'aws-api-key', user: { email: 'colleague@example.test' } },
  ]);
  expect((await rival.ok('GET', '/api/company/audit-log')).data).toEqual([]);
});

describe('errors', () => {
  test('400 lists each problem', async () => {
    const messages = [
      'slug should not be empty',
      'slug must match pattern ^[a-zA-Z0-9_-]+$',
      'value should not be empty',
    ];
    expect(await creator.post(BASE, { slug: '', value: '' })).toMatchObject(
      failure(400, messages, 'Bad Request'),
    );
  });

  test.each([
    ['slug', { slug: 'has space' }],
    ['slug', { slug: 'x'.repeat(256) }],
    ['value', { value: 'x'.repeat(10_001) }],
    ['expiresAt', { expiresAt: '2020-01-01T00:00:00Z' }],
    ['masterPassword', { masterEncryption: true }],
    ['masterPassword', { masterEncryption: true, masterPassword: 'short' }],
  ])('400 for a bad %s', async (key, change) => {
    expect(await create('fine', change)).toMatchObject(
      failure(400, [expect.stringMatching(new RegExp(`^${key} `))], 'Bad Request'),
    );
  });

  test('the longest slug and value are accepted, and a slug is trimmed', async () => {
    await create(` ${'S'.repeat(255)} `, { value: '😀'.repeat(10_000) });
    expect((await creator.ok('GET', `${BASE}/${'S'.repeat(255)}`)).value).toBe('😀'.repeat(10_000));
  });

  test('401 without a caller, 403 without the scope or for an agent', async () => {
    await create('scoped');
    expect(await t.vault.anonymous.get(BASE)).toMatchObject(failure(401, 'Unauthorized', 'Unauthorized'));
    const reader = await creator.createToken(['read']);
    const agent = await creator.createToken(['mcp', 'read', 'reveal', 'write']);
    const narrow = await creator.createToken(['read', 'reveal', 'write'], { tags: ['x'] });
    for (const token of [reader, agent, narrow]) {
      expect(await token.get(`${BASE}/scoped`)).toMatchObject(
        failure(403, "You don't have permission to access this secret", 'Forbidden'),
      );
      expect(await token.delete(`${BASE}/scoped`)).toMatchObject(
        failure(403, "You don't have permission to delete this secret", 'Forbidden'),
      );
    }
    expect([(await reader.get(BASE)).status, (await agent.get(BASE)).status]).toEqual([200, 403]);
    expect((await creator.get(`${BASE}/scoped`, { 'sec-fetch-site': 'cross-site' })).status).toBe(403);
  });

  test('a non-member, an admin included, gets the 404 of a missing slug', async () => {
    await create('members-only');
    for (const outsider of [rival, t.owner]) {
      for (const path of [`${BASE}/members-only`, `${BASE}/missing`]) {
        const replies = [
          await outsider.get(path),
          await outsider.put(path, { value: 'x' }),
          await outsider.delete(path),
          await outsider.get(`${path}/audit-log`),
        ];
        expect(replies).toMatchObject(times(4, () => NOT_FOUND));
      }
    }
  });

  test('of a race to create one slug, one wins and the rest get 409', async () => {
    const replies = await Promise.all(
      times(10, (index) => create('raced', { value: `${index}` }, index % 2 ? creator : colleague)),
    );
    const conflict = failure(409, 'Secret with this slug already exists in your company', 'Conflict');
    expect(replies.filter((reply) => reply.status !== 201)).toMatchObject(times(9, () => conflict));
    expect((await creator.ok('GET', `${BASE}/raced`)).value).toBe(
      `${replies.findIndex((reply) => reply.status === 201)}`,
    );
  });

  test('429 under twenty parallel wrong passphrases, for that member only', async () => {
    await create('guessed', PROTECTED);
    const replies = await Promise.all(
      times(20, () => colleague.get(`${BASE}/guessed`, { masterpwd: 'wrong' })),
    );
    expect(tally(replies.map((reply) => reply.body.error))).toEqual({
      Forbidden: 10,
      'Too Many Requests': 10,
    });
    expect((await creator.get(`${BASE}/guessed`, { masterpwd })).status).toBe(200);
  });

  test('a search is text, not SQL or a pattern', async () => {
    for (const search of ["'; DROP TABLE user_secrets; --", '%'])
      expect((await creator.ok('GET', `${BASE}?${new URLSearchParams({ search })}`)).data).toEqual([]);
  });
});

test('a passphrase can be set, sent in any script, and removed', async () => {
  const [path, unusual] = [`${BASE}/later`, ' пароль 🔑 '];
  await create('later');
  expect((await creator.put(path, { value: 'v' }, { masterpwd })).body.masterEncryption).toBe(false);
  await creator.ok('PUT', path, { masterEncryption: true, masterPassword: unusual });
  await creator.put(
    path,
    { masterPassword: 'без пробелов' },
    { 'masterpwd-encoded': encodeURIComponent(unusual) },
  );
  await creator.put(
    path,
    { masterEncryption: false },
    { masterpwd: Buffer.from('без пробелов').toString('latin1') },
  );
  expect(await creator.ok('GET', path)).toMatchObject({ value: 'v', masterEncryption: false });
});

test('a form’s empty protection fields and a time without an offset are accepted', async () => {
  const bodies = [
    { masterEncryption: false, masterPassword: '' },
    { masterEncryption: null, masterPassword: null },
  ];
  for (const [index, body] of bodies.entries()) {
    const reply = await create(`form-${index}`, { ...body, expiresAt: '2131-01-01T10:00' });
    expect(reply.body).toMatchObject({ masterEncryption: false, expiresAt: '2131-01-01T10:00:00.000Z' });
  }
});

test('two companies can have the same slug', async () => {
  await create('same', { value: 'ours' });
  await create('same', { value: 'theirs' }, rival);
  expect([
    (await colleague.ok('GET', `${BASE}/same`)).value,
    (await rival.ok('GET', `${BASE}/same`)).value,
  ]).toEqual(['ours', 'theirs']);
});

test('they stay out of personal lists, exports and MCP, and outlive a member’s data and membership', async () => {
  const member = await t.vault.signIn({ email: 'leaver@example.test', company: 'Acme' });
  const { id } = (await create('stays', {}, member)).body;
  const agent = await connectAgent(
    t.vault.url,
    (await member.createToken(['mcp', 'read', 'reveal', 'admin'])).token,
  );
  expect([
    (await member.ok('GET', 'secrets')).total,
    (await member.ok('POST', 'export')).secrets,
    (await agent.ok('search_secrets')).total,
  ]).toEqual([0, [], 0]);
  expect([
    (await member.post(`secrets/${id}/reveal`)).status,
    await agent.outcome('reveal_secret', { secret_id: id }),
  ]).toEqual([404, 'secret_not_found']);
  await agent.close();

  await member.ok('DELETE', 'account-data');
  await t.vault.loginLink({ email: 'leaver@example.test', company: '' });
  expect(await member.get(`${BASE}/stays`)).toMatchObject(NOT_FOUND);
  expect(await colleague.ok('GET', `${BASE}/stays`)).toMatchObject({
    value: 'value of stays',
    createdBy: { email: 'leaver@example.test' },
  });
});

test('turning the feature off hides the routes and keeps the data; an expired secret is 410, and can be extended or deleted', async () => {
  for (const slug of ['lapses', 'lapses-too']) await create(slug, { expiresAt: fromNow(DAY) });
  await t.vault.restart({ SECRETS_FEATURE_ENABLED: '' });
  expect((await creator.get(`${BASE}/lapses`)).status).toBe(404);
  expect(await creator.ok('GET', 'me')).toMatchObject({
    company: null,
    features: { company_secrets: false },
  });
  expect((await creator.get('/openapi.json')).text).not.toContain('/api/secrets');

  await t.vault.restart(clockShiftedBy(2 * DAY));
  expect(await colleague.get(`${BASE}/lapses`)).toMatchObject(failure(410, 'Secret has expired', 'Gone'));
  await colleague.ok('PUT', `${BASE}/lapses`, { expiresAt: fromNow(10 * DAY) });
  expect((await colleague.ok('GET', `${BASE}/lapses`)).value).toBe('value of lapses');
  expect((await colleague.delete(`${BASE}/lapses-too`)).status).toBe(200);
  expect((await t.vault.cli(['audit', 'verify'])).code).toBe(0);
});
