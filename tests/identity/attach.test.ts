import { afterAll, beforeAll, expect, test } from 'vitest';
import { outcome, signInWithLink, type Api } from '../support/api.ts';
import { startSite, type Site } from './support.ts';

let site: Site;
let local: Record<'owner' | 'second' | 'third', Api>;

// These people began with local sign-in, before the provider was configured.
beforeAll(async () => {
  site = await startSite('oidc');
  const { vault, provider } = site;
  const noProvider = Object.fromEntries(
    [...Object.keys(provider.env), 'GNEXUS_AUTH_WEBHOOK_SECRET'].map((name) => [name, '']),
  );
  await vault.restart(noProvider);
  const signIn = async (...args: string[]) =>
    signInWithLink(vault.url, (await vault.cli(['login-link', ...args], noProvider)).stdout);
  const [owner, second, third] = await Promise.all([
    signIn(),
    signIn('--email', 'second@example.test'),
    signIn('--email', 'third@example.test'),
  ]);
  local = { owner, second, third };
  await vault.restart();
});
afterAll(() => site.stop());

const attach = (user: string, subject: string) =>
  site.vault.cli(['user', 'attach', user, '--subject', subject]);

test('a local vault, with its tokens and events, becomes that of a provider identity', async () => {
  const { id } = await local.owner.createSecret();
  const token = await local.owner.createToken(['reveal']);
  expect(await attach('owner', 'subject-1')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('now belongs'),
  });
  expect(outcome(await local.owner.get('me'))).toBe('401 unauthorized');

  const owner = await site.signIn({ roles: 'admin' }, 'subject-1');
  for (const caller of [owner, token]) expect(await caller.reveal(id)).toEqual({ password: 'hunter2' });
  expect((await owner.events('action=user.identity_attached'))[0].details.diff.subject).toEqual({
    from: 'owner',
    to: 'subject-1',
  });
});

test('an identity that has signed in once, to an empty vault, gives way', async () => {
  const { id } = await local.second.createSecret();
  const localId = (await local.second.ok('GET', 'me')).id;
  const claims = { email: 'second@example.test', org: { name: 'Acme' } };
  const early = await site.signIn(claims);
  const earlyToken = await early.createToken(['read', 'reveal']);
  await early.ok('POST', '/api/secrets', { slug: 'shared', value: 'kept' });

  expect(await attach('second@example.test', early.subject)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('2 users match'),
  });
  expect((await attach(localId, early.subject)).stdout).toContain('empty account');
  for (const closed of [early, earlyToken])
    expect(outcome(await closed.get('secrets'))).toBe('401 unauthorized');

  const person = await site.signIn(claims, early.subject);
  expect(await person.reveal(id)).toEqual({ password: 'hunter2' });
  expect((await person.get('/api/secrets/shared')).body.value).toBe('kept');
  const listed = JSON.parse((await site.vault.cli(['user', 'list', '--json'])).stdout);
  expect(listed.filter((user: any) => user.email === claims.email)).toMatchObject([
    { id: localId, subject: early.subject },
  ]);
  expect((await site.vault.cli(['audit', 'verify'])).code).toBe(0);
});

test('an identity with secrets of its own is not displaced', async () => {
  const person = await site.signIn();
  const { id } = await person.createSecret();
  expect(await attach('third@example.test', person.subject)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('nothing was changed'),
  });
  expect(await person.reveal(id)).toEqual({ password: 'hunter2' });
  expect(outcome(await local.third.get('me'))).toBe('200');
});
