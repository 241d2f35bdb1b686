import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { DEVICE_CLIENT_IDS } from '../../src/contract/connections.ts';
import { whyNotAllowed } from '../../src/core/admission.ts';
import { readFacts } from '../../src/identity/provider/claims.ts';
import { authorizationUrl } from '../../src/identity/provider/provider-client.ts';
import { outcome } from '../support/api.ts';
import { beginDeviceLogin, BLIND_AGENT, oauthOutcome, registerClient } from '../support/oauth.ts';
import { CLIENT } from './provider.ts';
import { startSite, type Site } from './support.ts';

const OIDC = 'GNEXUS_CREDS_OIDC_';
let site: Site;
beforeAll(async () => {
  site = await startSite('oidc', { [`${OIDC}ROLE_CLAIM`]: 'realm_access.roles groups' });
});
afterEach(() => [site.provider.interceptors, site.provider.rewrites].forEach((changes) => changes.clear()));
afterAll(() => site.stop());

const providerWith = (settings: Record<string, string>) =>
  loadConfig({
    ...site.provider.env,
    ...Object.fromEntries(Object.entries(settings).map(([name, value]) => [OIDC + name, value])),
  }).provider!;

test('Basic authentication escapes no dash or underscore, and still what a decoder would change', async () => {
  let sent = '';
  site.provider.interceptors.set('/token', (request, response) => {
    sent = atob(request.headers.authorization!.slice('Basic '.length));
    site.provider.handle(request, response);
  });
  await site.signIn();
  expect(sent).toBe('creds:kT3v-9Qm_x7Lp2%2BZr8%2FWd5Hn');
});

test('roles come from groups, or from an access token like Keycloak’s that was issued to us', async () => {
  expect((await (await site.signIn({ groups: ['admin'] })).me()).role).toBe('admin');
  site.provider.interceptors.set('/me', (_request, response) =>
    response.setHeader('content-type', 'application/json').end('{"sub":"kc"}'),
  );
  for (const [azp, role] of [
    [CLIENT.id, 'admin'],
    ['another-client', 'user'],
  ]) {
    const payload = { iss: site.provider.url, sub: 'kc', azp, realm_access: { roles: ['admin'] } };
    const token = `e30.${Buffer.from(JSON.stringify(payload)).toString('base64url')}.c2ln`;
    site.provider.rewrites.set('/token', (body) => (body.access_token = token));
    expect((await (await site.signIn({}, 'kc')).me()).role).toBe(role);
  }
});

test('an issuer may differ by a final slash, and any other difference shows both values', async () => {
  const { url, interceptors } = site.provider;
  const begin = (configured: string, issuer: string) => {
    interceptors.set('/app/.well-known/openid-configuration', (_request, response) =>
      response
        .setHeader('content-type', 'application/json')
        .end(JSON.stringify({ issuer, authorization_endpoint: `${url}/auth` })),
    );
    return authorizationUrl(providerWith({ ISSUER: configured }), {
      state: 's',
      codeVerifier: 'v',
      nonce: 'n',
    });
  };
  expect(await begin(`${url}/app`, `${url}/app/`)).toContain(`${url}/auth?`);
  expect(await begin(`${url}/app/`, `${url}/app`)).toContain(`${url}/auth?`);
  await expect(begin(`${url}/app`, `${url}/other`)).rejects.toMatchObject({
    detail: `${OIDC}ISSUER is ${url}/app, but the provider calls itself ${url}/other`,
  });
});

const verified = (email: string) => ({ email, email_verified: true });
const DOMAIN = { ALLOWED_DOMAINS: 'work.test' };
const GOOGLE = { ...DOMAIN, ISSUER: 'https://accounts.google.com' };

test.each<[Record<string, string>, object, boolean]>([
  [{ ALLOWED_SUBJECTS: 'x, 42' }, {}, true],
  [{ ALLOWED_SUBJECTS: ',' }, {}, false],
  [{ ...DOMAIN, ADMIN_SUBJECTS: '42' }, {}, true],
  [{ ALLOWED_EMAILS: 'A@work.test' }, verified('a@WORK.test'), true],
  [{ ALLOWED_ROLES: 'Vault Users' }, { roles: ['Vault'] }, false],
  [DOMAIN, { email: 'a@work.test', email_verified: 'false' }, false],
  [{ ...DOMAIN, TRUST_UNVERIFIED_EMAIL: 'true' }, { email: 'a@work.test' }, true],
  [DOMAIN, verified('a@sub.work.test'), false],
  [DOMAIN, verified('a@wor\u212a.test'), false],
  [DOMAIN, verified('a@wo\u202erk.test'), false],
  [{ ...DOMAIN, EMAIL_CLAIM: 'upn' }, { ...verified('a@home.test'), upn: 'a@work.test' }, false],
  [{ ...DOMAIN, EMAIL_VERIFIED_CLAIM: 'xms_edov' }, { email: 'a@work.test', xms_edov: true }, true],
  [GOOGLE, verified('a@work.test'), false],
  [GOOGLE, { ...verified('a@work.test'), hd: 'work.test' }, true],
])('with %j, %j is admitted: %s', (settings, claims, isAdmitted) => {
  const provider = providerWith(settings);
  const person: any = {
    issuer: provider.issuer,
    subject: '42',
    ...readFacts(provider, '42', { ...claims }, true),
  };
  expect(whyNotAllowed(provider, person) === undefined).toBe(isAdmitted);
});

test('a list that could not work stops the start', () => {
  expect(() => providerWith({ ALLOWED_DOMAINS: '*.work.test' })).toThrow('no wildcard');
  expect(() => loadConfig({ ...site.provider.env, GNEXUS_AUTH_ALLOWED_ROLES: 'staff' })).toThrow(
    `set ${OIDC}ALLOWED_ROLES`,
  );
});

test('allow-lists hold for strangers, for existing sessions and tokens, and after webhooks', async () => {
  const { vault } = site;
  const admin = await site.signIn({ groups: ['admin'] });
  const outsider = await site.signIn(verified('o@home.test'));
  const leaving = await site.signIn(verified('o@home.test'), outsider.subject);
  const early = await site.signIn(verified('e@work.test'));
  const [token, { id }] = [await outsider.createToken(['read', 'reveal']), await outsider.createSecret()];
  expect(vault.server.stderr).toContain('admits gets a vault here');
  expect((await admin.ok('GET', 'admin/diagnostics')).admission).toEqual({ open: true, shut_out: 0 });

  await vault.sql('update users set verified_email = null, provider_roles = null where subject = $1', [
    early.subject,
  ]);
  await vault.restart({ [`${OIDC}ALLOWED_ROLES`]: 'admin,staff', [`${OIDC}ALLOWED_DOMAINS`]: 'work.test' });
  expect(vault.server.stderr).toContain('Accounts that the allow-lists keep out');
  expect((await admin.ok('GET', 'admin/diagnostics')).admission.open).toBe(false);
  for (const client of [outsider, token]) {
    const { status, body } = await client.get('secrets');
    expect([status, body.error.message]).toEqual([401, expect.stringContaining(`${OIDC}ALLOWED_DOMAINS`)]);
  }
  expect((await site.attempt(outsider.subject)).status).toBe(403);
  expect(outcome(await leaving.post('/auth/logout'))).toBe('204');

  site.provider.accounts.set('stranger', { email: 's@work.test' });
  const refused = await site.attempt('stranger');
  expect([refused.status, refused.text]).toEqual([
    403,
    expect.stringMatching(/not verified.*subject is stranger/),
  ]);
  expect(await vault.sql("select from users where subject = 'stranger'")).toEqual([]);

  expect((await early.get('me')).body.error.message).toContain('sign in again');
  await site.signIn(verified('e@work.test'), early.subject);
  await site.notify('user.updated', { sub: early.subject, email: 'e@work.test', name: 'Same address' });
  expect(outcome(await early.get('me'))).toBe('200');
  await site.notify('user.updated', { sub: early.subject, email: 'other@work.test' });
  expect(outcome(await early.get('me'))).toBe('401 unauthorized');
  await site.notify('user.updated', { sub: early.subject, email: 'e@work.test' });
  expect(outcome(await early.get('me'))).toBe('401 unauthorized');

  await site.notify('user.updated', { sub: outsider.subject, groups: ['staff'] });
  expect(await token.reveal(id)).toEqual({ password: 'hunter2' });
  expect(outcome(await leaving.get('me'))).toBe('401 unauthorized');
  expect(await outsider.events('action=session.ended')).toMatchObject([{ details: { via: 'logout' } }]);
  expect((await outsider.events('action=user.updated'))[0].details.diff.allowed).toEqual({
    from: false,
    to: true,
  });

  const client = await registerClient(vault.url);
  const { refresh_token } = await client.connect(outsider);
  const code = await client.code(outsider);
  const device = await beginDeviceLogin(vault.url, DEVICE_CLIENT_IDS.agent);
  await device.decide(outsider, BLIND_AGENT);
  const askForTokens = async () =>
    (await Promise.all([client.refresh(refresh_token), client.redeem(code), device.poll()])).map(
      oauthOutcome,
    );
  await site.notify('user.updated', { sub: outsider.subject, groups: [] });
  expect(outcome(await token.get('secrets'))).toBe('401 unauthorized');
  expect(await askForTokens()).toEqual(Array(3).fill('400 invalid_grant'));
  await site.notify('user.updated', { sub: outsider.subject, groups: ['staff'] });
  expect(await askForTokens()).toEqual(['200', '200', '200']);
});
