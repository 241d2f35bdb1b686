import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { outcome } from '../support/api.ts';
import { connectAgent } from '../support/mcp.ts';
import { hmac, startSite, timestamped, type Site } from './support.ts';

let site: Site;
let admin: Awaited<ReturnType<Site['signIn']>>;
beforeAll(async () => {
  site = await startSite('gnexus-auth');
  admin = await site.signIn({ roles: ['admin'] });
});
afterAll(() => site.stop());

const deliveries = async () => (await admin.ok('GET', 'admin/diagnostics')).webhook;
const secondsFromNow = (seconds: number) => new Date(Date.now() + seconds * 1000).toISOString();
const blocking = (sub: string, extra: object = {}) =>
  JSON.stringify({ event: 'user.blocked', data: { sub }, ...extra });
const plain = (body: string) => ({ 'x-gnexus-signature': hmac(body) });

test('a delivery changes the profile and role that it names, and nothing else', async () => {
  const person = await site.signIn({ email: 'kept@example.test', name: 'Before', org: { name: 'Acme' } });
  const reply = await site.notify('user.updated', { sub: person.subject, name: 'After\0', roles: ['admin'] });
  expect(reply.body).toEqual({ status: 'applied', reason: null });
  expect(await person.me()).toMatchObject({
    email: 'kept@example.test',
    display_name: 'After',
    role: 'admin',
    company: { name: 'Acme' },
  });
  await site.notify('user.role_changed', { user: { id: person.subject, roles: [] } });
  expect(outcome(await person.get('admin/users'))).toBe('403 forbidden');
  expect((await person.events('action=user.updated'))[0]).toMatchObject({
    channel: 'system',
    details: { via: 'webhook' },
  });
  expect(await deliveries()).toMatchObject({
    configured: true,
    last_accepted: { event: 'user.role_changed' },
  });
});

test('a delivery moves a person into a company, to another, and out', async () => {
  const person = await site.signIn();
  const setCompany = (org: unknown) => site.notify('user.updated', { sub: person.subject, org });
  for (const leaving of [{ name: 'Second' }, { name: null }, null]) {
    await setCompany({ name: 'First' });
    await person.post('/api/secrets', { slug: 'ours', value: 'v' });
    expect((await person.get('/api/secrets/ours')).status).toBe(200);
    await setCompany(leaving);
    expect((await person.me()).company?.name ?? null).toBe(leaving?.name ?? null);
    expect((await person.get('/api/secrets/ours')).status).toBe(404);
  }
});

test.each(['user.blocked', 'user.deleted'])(
  '%s stops sign-in, sessions, REST and MCP at once, and keeps the data',
  async (event) => {
    const person = await site.signIn();
    const { id } = await person.createSecret({ allow_mcp: true });
    const token = await person.createToken(['read', 'reveal', 'mcp']);
    const agents = [
      await connectAgent(site.url, token.token),
      await connectAgent(site.url, token.token, '1.x over SSE'),
    ];
    for (const agent of agents) await agent.ok('reveal_secret', { secret_id: id });

    await site.notify(event, { sub: person.subject });
    expect((await person.get('secrets')).body.error.message).toBe('This account is disabled.');
    expect(outcome(await token.get('secrets'))).toBe('401 unauthorized');
    for (const agent of agents) {
      await expect(agent.call('reveal_secret', { secret_id: id })).rejects.toThrow();
      await agent.close();
    }
    expect((await site.attempt(person.subject)).status).toBe(403);

    await site.notify('user.unblocked', { sub: person.subject });
    expect(await token.reveal(id)).toEqual({ password: 'hunter2' });
    expect(outcome(await person.get('me'))).toBe('401 unauthorized');
    expect(await (await site.signIn({}, person.subject)).reveal(id)).toEqual({ password: 'hunter2' });
  },
);

test('a forged or stale delivery changes nothing, and diagnostics say why', async () => {
  const person = await site.signIn();
  const body = blocking(person.subject);
  const old = blocking(person.subject, { occurred_at: secondsFromNow(-3600) });
  const now = Math.floor(Date.now() / 1000);
  const cases: [string, Record<string, string>, string][] = [
    [body, {}, 'x-gnexus-signature is missing'],
    [body, { 'x-gnexus-signature': 'v1=' }, 'is neither'],
    [body, timestamped(body, now, 'another secret'), 'does not match'],
    [`${body} `, timestamped(body), 'does not match'],
    [body, { 'x-gnexus-signature': `t=${now},v1=${hmac(`${now - 3600}.${body}`)}` }, 'does not match'],
    [body, { 'x-gnexus-signature': `t=${now},v1=${hmac(body)}` }, 'does not match'],
    [body, { 'x-gnexus-signature': hmac(body, 'another secret') }, 'does not match'],
    [body, timestamped(body, now - 3600), 's ago'],
    [body, timestamped(body, now + 3600), 's ahead'],
    [body, { ...plain(body), 'x-gnexus-timestamp': String(now - 3600) }, 'stale'],
    [old, { ...plain(old), 'x-gnexus-timestamp': String(now) }, 'stale'],
  ];
  for (const [sent, headers, reason] of cases) {
    expect(outcome(await site.post(sent, headers))).toBe('401 unauthorized');
    expect((await deliveries()).last_refused.reason).toContain(reason);
  }
  expect((await person.me()).status).toBe('active');
});

test('the signature is over the bytes as sent, in either format', async () => {
  const person = await site.signIn();
  const now = Date.now();
  const signers = [
    timestamped,
    plain,
    (body: string) => ({ 'x-gnexus-signature': `sha256=${hmac(body).toUpperCase()}` }),
    (body: string) => ({
      'x-gnexus-signature': `t=${now}, v1=${hmac('an earlier key')}, v1=${hmac(`${now}.${body}`)}`,
    }),
  ];
  for (const [index, sign] of signers.entries()) {
    const body = `\ufeff{ "type" : "user.updated",\r\n "occurred_at": ${now}, "user": {"sub": "${person.subject}", "name": "\\u00e9 Я ${index}"} }\n`;
    expect((await site.post(body, sign(body))).status).toBe(200);
    expect((await person.me()).display_name).toBe(`é Я ${index}`);
  }
});

test('a replayed delivery is refused: as it was, signed afresh, or in parallel', async () => {
  const { subject } = await site.signIn();
  const [withId, undated] = [blocking(subject, { id: randomUUID() }), blocking(subject)];
  const first = await Promise.all([1, 2, 3, 4].map(() => site.post(withId, timestamped(withId))));
  expect(first.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
  expect((await site.post(undated, plain(undated))).status).toBe(200);
  await site.notify('user.unblocked', { sub: subject }, { occurred_at: secondsFromNow(1) });

  expect(outcome(await site.post(withId, timestamped(withId, Date.now())))).toBe('409 conflict');
  const respelled = { 'x-gnexus-signature': `sha256=${hmac(undated).toUpperCase()}` };
  expect(outcome(await site.post(undated, respelled))).toBe('409 conflict');
  expect((await deliveries()).last_refused).toMatchObject({
    event: 'user.blocked',
    reason: expect.stringContaining('already'),
  });
  expect((await site.attempt(subject)).status).toBe(302);
});

test('deliveries out of order end as they would have in order', async () => {
  const person = await site.signIn();
  const send = (seconds: number, event: string, claims: object = {}) =>
    site.notify(event, { sub: person.subject, ...claims }, { occurred_at: secondsFromNow(seconds) });
  await send(30, 'user.updated', { name: 'Newer' });
  await send(10, 'user.updated', { name: 'Older', locale: 'de' });
  expect(await person.me()).toMatchObject({ display_name: 'Newer', locale: 'de' });

  // A block is not outdated by a later change of name.
  await send(-20, 'user.blocked');
  expect((await send(-40, 'user.unblocked')).body.status).toBe('ignored');
  expect(outcome(await person.get('me'))).toBe('401 unauthorized');
});

test('a delivery from long before a sign-in does not undo what that sign-in learned', async () => {
  const person = await site.signIn();
  await site.notify(
    'user.updated',
    { sub: person.subject, roles: ['admin'] },
    { occurred_at: secondsFromNow(-3600) },
  );
  expect((await person.me()).role).toBe('user');
});

test('a refused sign-in does not outdate an unblocking that is still on its way', async () => {
  const { subject } = await site.signIn();
  await site.notify('user.blocked', { sub: subject }, { occurred_at: secondsFromNow(-600) });
  site.provider.accounts.set(subject, { status: 'active' });
  expect((await site.attempt(subject)).status).toBe(403);
  await site.notify('user.unblocked', { sub: subject }, { occurred_at: secondsFromNow(-500) });
  expect((await site.attempt(subject)).status).toBe(302);
});

test('a sign-in does not undo a delivery that overtook it', async () => {
  const { provider } = site;
  const { subject } = await site.signIn({ roles: ['admin'] });
  provider.interceptors.set(provider.userinfoPath, async (request, response) => {
    provider.interceptors.clear();
    await site.notify('user.updated', { sub: subject, roles: [] });
    provider.handle(request, response);
  });
  expect((await (await site.signIn({ roles: ['admin'] }, subject)).me()).role).toBe('user');
});

test('the provider cannot enable someone whom an admin disabled', async () => {
  const person = await site.signIn();
  await admin.ok('PATCH', `admin/users/${(await person.me()).id}`, { status: 'disabled' });
  await site.notify('user.blocked', { sub: person.subject });
  expect((await site.notify('user.unblocked', { sub: person.subject })).body.reason).toContain(
    'disabled here',
  );
  expect((await site.attempt(person.subject)).status).toBe(403);
});

test('a signed delivery that does not fit the settings shows in diagnostics', async () => {
  const refusal = async () => (await deliveries()).last_refused;
  expect((await site.notify('account.frozen', { sub: 'x' })).body.status).toBe('ignored');
  expect(await refusal()).toMatchObject({
    event: 'account.frozen',
    reason: expect.stringContaining('_EVENTS'),
  });
  for (const [body, status, reason] of [
    ['not json', 400, 'not a JSON object'],
    ['', 400, 'not a JSON object'],
    ['{"event":"user.blocked","who":"x"}', 400, 'SUBJECT_FIELD'],
    ['{"event":"user.updated","data":{"sub":"x","groups":[]}}', 400, 'USER_FIELD'],
    [blocking('x', { occurred_at: 'yesterday' }), 400, 'ISO 8601'],
    [' '.repeat(300_000), 413, 'at most'],
  ] as const) {
    expect((await site.post(body, timestamped(body))).status).toBe(status);
    expect((await refusal()).reason).toContain(reason);
  }
});

test('a delivery about a stranger makes no user', async () => {
  const { total } = await admin.ok('GET', 'admin/users');
  expect((await site.notify('user.updated', { sub: 'stranger', name: 'New' })).body.status).toBe('ignored');
  expect((await admin.ok('GET', 'admin/users')).total).toBe(total);
});

test('header, field and event names are settings, and a restart forgets no delivery', async () => {
  const person = await site.signIn();
  const known = blocking('stranger', {
    who: 'stranger',
    event: 'user.updated',
    data: { sub: 'stranger', name: 'N' },
  });
  expect((await site.post(known, plain(known))).status).toBe(200);
  await site.vault.restart({
    GNEXUS_AUTH_WEBHOOK_SIGNATURE_HEADER: 'X-Hub-Signature-256',
    GNEXUS_AUTH_WEBHOOK_EVENT_HEADER: 'X-Kind',
    GNEXUS_AUTH_WEBHOOK_SUBJECT_FIELD: 'who',
    GNEXUS_AUTH_WEBHOOK_DISABLE_EVENTS: 'account.frozen, account.closed',
  });
  const send = (body: string) =>
    site.post(body, { 'x-hub-signature-256': hmac(body), 'x-kind': 'account.closed' });
  expect((await send(known)).status).toBe(409);
  expect((await send(JSON.stringify({ who: person.subject }))).body.status).toBe('applied');
  expect(outcome(await person.get('me'))).toBe('401 unauthorized');
  expect((await site.vault.cli(['audit', 'verify'])).code).toBe(0);
});
