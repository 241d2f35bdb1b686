import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { apiClient, outcome } from '../support/api.ts';
import { waitFor } from '../support/processes.ts';
import { CLIENT } from './provider.ts';
import { startSite, visitor, type Site } from './support.ts';

describe.each(['oidc', 'gnexus-auth'] as const)('signing in through %s', (kind) => {
  let site: Site;
  let login: string;
  beforeAll(async () => {
    site = await startSite(kind);
    login = `${site.url}/auth/login`;
  });
  afterEach(() => site.provider.interceptors.clear());
  afterAll(() => site.stop());

  const answerWith = (path: string, status: number, body: unknown) =>
    site.provider.interceptors.set(path, (_request, response) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body)),
    );
  const setsSession = (reply: { headers: Headers }) =>
    /gnexus_creds_session=/.test(reply.headers.get('set-cookie') ?? '');

  test('the first sign-in makes a user with a vault, and a later one refreshes profile, locale and role', async () => {
    const first = await site.signIn({
      email: 'a@example.test',
      name: 'First',
      locale: 'uk_UA',
      roles: ['admin'],
    });
    const before = await first.me();
    expect(before).toMatchObject({
      email: 'a@example.test',
      display_name: 'First',
      locale: 'uk-UA',
      role: 'admin',
    });
    const { id } = await first.createSecret();

    const second = await site.signIn(
      { email: 'b@example.test', picture: 'https://example.test/b.png' },
      first.subject,
    );
    expect(await second.me()).toMatchObject({
      id: before.id,
      email: 'b@example.test',
      display_name: null,
      avatar_url: 'https://example.test/b.png',
      locale: null,
      role: 'user',
    });
    expect(await second.reveal(id)).toEqual({ password: 'hunter2' });
    expect(outcome(await first.get('admin/users'))).toBe('403 forbidden');
    const [updated] = await second.events('action=user.updated');
    expect(updated.details).toMatchObject({ via: 'provider', diff: { role: { from: 'admin', to: 'user' } } });
  });

  test('two subjects with one email address are two people', async () => {
    const { id } = await (await site.signIn({ email: 'same@example.test' })).createSecret();
    const other = await site.signIn({ email: 'same@example.test' });
    expect(outcome(await other.get(`secrets/${id}`))).toBe('404 secret_not_found');
  });

  test('first sign-ins that race make one user', async () => {
    const racers = await Promise.all([1, 2, 3, 4].map(() => site.signIn({}, 'racer')));
    expect(new Set(await Promise.all(racers.map(async (racer) => (await racer.me()).id))).size).toBe(1);
  });

  test('a wrong or missing state is refused', async () => {
    const browser = visitor();
    const callback = await browser.untilCallback(login, { account: 'someone' });
    for (const state of ['state=wrong', 'state=%00', 'other=1']) {
      const reply = await browser.visit(callback.replace(/state=[^&]+/, state));
      expect([reply.status, setsSession(reply)]).toEqual([400, false]);
      expect(reply.text).toContain('no longer valid');
    }
  });

  test('a callback works only in the browser that began, and another browser does not spend it', async () => {
    const [browser, other] = [visitor(), visitor()];
    const callback = await browser.untilCallback(login, { account: 'someone' });
    expect((await other.visit(callback)).status).toBe(400);
    await other.visit(login);
    expect((await other.visit(callback)).status).toBe(400);
    expect(setsSession(await browser.visit(callback))).toBe(true);
  });

  test('a replayed code is refused, with its own state or a fresh one', async () => {
    const { browser, callback } = await site.attempt('someone');
    expect((await browser.visit(callback)).status).toBe(400);
    const fresh = new URL((await browser.visit(login)).next).searchParams.get('state');
    const replay = await browser.visit(callback.replace(/state=[^&]+/, `state=${fresh}`));
    expect([replay.status, setsSession(replay)]).toEqual([403, false]);
    expect(replay.text).toContain('invalid_grant');
  });

  test('PKCE keeps an unused code from working in another attempt', async () => {
    const stolen = await visitor().untilCallback(login, { account: 'someone' });
    const browser = visitor();
    const state = new URL((await browser.visit(login)).next).searchParams.get('state');
    expect((await browser.visit(stolen.replace(/state=[^&]+/, `state=${state}`))).text).toContain(
      'invalid_grant',
    );
  });

  test('an attempt expires', async () => {
    const browser = visitor();
    const callback = await browser.untilCallback(login, { account: 'someone' });
    await site.vault.sql(`update sign_in_attempts set expires_at = now() - interval '1 second'`);
    expect((await browser.visit(callback)).status).toBe(400);
  });

  test('sign-ins begun in two tabs both finish, also from 127.0.0.1', async () => {
    const browser = visitor();
    const first = await browser.untilCallback(`${login}?return_to=/one`, { account: 'someone' });
    const second = await browser.untilCallback(`${site.vault.url}/auth/login?return_to=/two`, {
      account: 'someone',
    });
    expect((await browser.visit(first)).next).toBe(`${site.url}/one`);
    expect((await browser.visit(second)).next).toBe(`${site.url}/two`);
  });

  test('return_to keeps a path of ours, and drops another site', async () => {
    const endOf = async (wanted: string) =>
      (await site.attempt('someone', `?return_to=${encodeURIComponent(wanted)}`)).next;
    expect(await endOf('/secrets?q=a%20b#top')).toBe(`${site.url}/secrets?q=a%20b#top`);
    expect(await endOf('//example.test/')).toBe(`${site.url}/`);
  });

  test('the provider’s text is bounded and cleaned', async () => {
    const person = await site.signIn({
      name: `<b>A\0\u202eB\n\ud800${'😀'.repeat(5000)}`,
      email: { not: 'text' },
      picture: 'javascript:alert(1)',
      locale: '"><script>',
      roles: 'administrator',
    });
    expect(await person.me()).toMatchObject({
      display_name: `<b>AB \ufffd${'😀'.repeat(193)}`,
      email: null,
      avatar_url: null,
      locale: null,
      role: 'user',
    });
  });

  test('a subject that cannot be stored exactly is refused, not trimmed into someone else’s', async () => {
    for (const subject of ['someone\0', 'x'.repeat(256)]) {
      const reply = await site.attempt(subject);
      expect([reply.status, setsSession(reply)]).toEqual([502, false]);
    }
  });

  test('a refusal gives a page with the provider’s words escaped, and a link to try again', async () => {
    answerWith(site.provider.tokenPath, 400, {
      error: 'invalid_client',
      error_description: `<script>\0${'x'.repeat(9000)}`,
    });
    const { status, text, headers } = await site.attempt('someone', '?return_to=/tokens');
    expect([status, headers.get('content-type')]).toEqual([403, 'text/html; charset=utf-8']);
    expect(text).toContain('invalid_client: &#60;script&#62;xxx');
    expect(text).toContain('href="/auth/login?return_to=%2Ftokens"');
    expect(text.length).toBeLessThan(3000);
  });

  test('an outage, nonsense or an endless reply at the callback gives a page', async () => {
    const { tokenPath, userinfoPath } = site.provider;
    for (const [path, status, body, expected] of [
      [tokenPath, 503, {}, 'cannot be reached'],
      [tokenPath, 404, {}, 'HTTP 404'],
      [userinfoPath, 200, [], 'could not be used'],
      [userinfoPath, 200, { name: 'No subject' }, 'could not be used'],
      [userinfoPath, 200, { sub: 'someone', name: 'x'.repeat(1_100_000) }, 'over 1 MB'],
    ] as const) {
      site.provider.interceptors.clear();
      answerWith(path, status, body);
      const reply = await site.attempt('someone');
      expect([reply.status, setsSession(reply)]).toEqual([502, false]);
      expect(reply.text).toContain(expected);
    }
  });

  if (kind === 'oidc') {
    test('userinfo about someone other than the id token’s subject is refused', async () => {
      answerWith(site.provider.userinfoPath, 200, { sub: 'another' });
      expect((await site.attempt('someone')).status).toBe(502);
    });
  } else {
    test('a numeric id serves as the subject, nothing is discovered, and a refresh token is revoked', async () => {
      answerWith(site.provider.tokenPath, 200, {
        token_type: 'Bearer',
        access_token: 'a',
        refresh_token: 'r',
      });
      answerWith(site.provider.userinfoPath, 200, { id: 42, display_name: 'Numbered', role: 'admin' });
      const admin = await site.signIn();
      const { items } = await admin.ok('GET', 'admin/users?q=Numbered');
      expect(items).toMatchObject([{ issuer: site.provider.url, subject: '42', role: 'admin' }]);
      await waitFor('the revocation', () => site.provider.paths.includes('/oauth/revoke'));
      expect(site.provider.paths.join()).not.toContain('well-known');
    });
  }

  test('company membership follows the claim: joining, moving and leaving', async () => {
    const member = await site.signIn({ org: { name: 'Acme' } });
    const { company } = await member.me();
    expect(company.name).toBe('Acme');
    await member.ok('POST', '/api/secrets', { slug: 'shared', value: 'for Acme' });
    expect((await (await site.signIn({ org: { name: 'Acme' } })).get('/api/secrets/shared')).body.value).toBe(
      'for Acme',
    );

    await site.signIn({ org: { name: ['Other', 'Acme'] } }, member.subject);
    expect((await member.me()).company).toEqual(company);
    await site.signIn({ org: { name: 'Other' } }, member.subject);
    expect((await member.me()).company.name).toBe('Other');
    expect((await member.get('/api/secrets/shared')).status).toBe(404);
    await site.signIn({ org: { name: 'Acme\0' } }, member.subject);
    expect((await member.me()).company).toBeNull();
    expect((await member.events('action=user.updated'))[0].details.diff).toEqual({
      company: { from: 'Other', to: null },
    });
  });

  test('a person the provider calls blocked is disabled, and signing in does not lift that', async () => {
    const person = await site.signIn();
    for (const status of ['blocked', 'active']) {
      site.provider.accounts.set(person.subject, { status });
      const reply = await site.attempt(person.subject);
      expect([reply.status, setsSession(reply)]).toEqual([403, false]);
      expect(reply.text).toContain('This account is disabled');
    }
    expect(outcome(await person.get('me'))).toBe('401 unauthorized');
  });

  test('local links are off', async () => {
    const { vault } = site;
    expect((await vault.anonymous.get('/auth/config')).body).toEqual({ mode: kind });
    expect(vault.server.stderr).not.toMatch(/login#|login-link/);
    expect(await vault.cli(['login-link'])).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('are off'),
    });
    expect(outcome(await vault.anonymous.post('/auth/link', { code: 'any' }))).toBe('403 forbidden');
  });

  test('neither the log nor the database holds a code, a state, a cookie or the client secret', async () => {
    const { browser, callback } = await site.attempt('someone');
    const pending = new URL((await browser.visit(login)).next).searchParams.get('state');
    await apiClient(site.url).get('/openapi.json');
    await waitFor('the log', () => site.vault.server.stdout.includes('/openapi.json'));
    const rows = await site.vault.sql(
      'select t::text from login_sessions t union all select t::text from sign_in_attempts t union all select t::text from audit_events t',
    );
    const kept = site.vault.server.stdout + JSON.stringify(rows);
    const cookies = browser.cookies(site.url).match(/(?<==)[^;]+/g)!;
    expect(cookies).toHaveLength(2);
    for (const secret of [new URL(callback).searchParams.get('code'), pending, CLIENT.secret, ...cookies])
      expect(kept).not.toContain(secret);
  });

  test('the server starts while the provider is down, says so, and recovers without a restart', async () => {
    await site.provider.stop();
    await site.vault.restart({ [`${site.provider.prefix}TIMEOUT_SECONDS`]: '2' });
    const down = await visitor().visit(login);
    expect([down.status, down.text.includes('cannot be reached')]).toEqual([502, true]);

    await site.provider.listen();
    for (const path of ['/', '/.well-known/openid-configuration'])
      site.provider.interceptors.set(path, () => undefined);
    const slow = await visitor().visit(login);
    expect([slow.status, slow.text.includes('took too long')]).toEqual([504, true]);

    site.provider.interceptors.clear();
    await waitFor('a sign-in to begin', async () => (await visitor().visit(login)).status === 302);
  });
});
