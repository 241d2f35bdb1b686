import { afterAll, beforeAll, expect, test } from 'vitest';
import { outcome, type Api } from '../support/api.ts';
import { startVault, type Vault } from '../support/vault.ts';

let vault: Vault;
beforeAll(async () => {
  vault = await startVault({
    GNEXUS_CREDS_SESSION_IDLE_SECONDS: '3600',
    GNEXUS_CREDS_SESSION_ABSOLUTE_SECONDS: '86400',
  });
});
afterAll(() => vault.stop());

const currentOf = async (api: Api) =>
  (await api.ok('GET', 'sessions')).items.find((session: any) => session.current).id;
const age = (id: string, column: string, interval: string) =>
  vault.sql(`update login_sessions set ${column} = ${column} - $2::interval where id = $1`, [id, interval]);

test('people list and end their own sessions, and nobody else’s', async () => {
  const [laptop, phone, other] = await Promise.all([vault.signIn(), vault.signIn(), vault.newUser()]);
  expect((await laptop.ok('GET', 'sessions')).total).toBe(2);
  const phoneId = await currentOf(phone);
  expect(outcome(await other.delete(`sessions/${phoneId}`))).toBe('404 not_found');
  expect(outcome(await (await laptop.createToken(['admin'])).get('sessions'))).toBe('403 forbidden');
  expect(outcome(await laptop.delete(`sessions/${phoneId}`))).toBe('204');
  expect([outcome(await phone.get('me')), outcome(await laptop.get('me'))]).toEqual([
    '401 unauthorized',
    '200',
  ]);
});

test('a session ends when idle, which use puts off and polling does not', async () => {
  const person = await vault.newUser();
  const id = await currentOf(person);
  for (const path of ['me', 'me', 'inbox']) {
    await age(id, 'last_seen_at', '40 minutes');
    expect(outcome(await person.get(path))).toBe('200');
  }
  await age(id, 'last_seen_at', '40 minutes');
  expect(outcome(await person.get('me'))).toBe('401 unauthorized');
});

test('a session ends at its absolute lifetime, however busy', async () => {
  const person = await vault.newUser();
  await age(await currentOf(person), 'created_at', '25 hours');
  expect(outcome(await person.get('me'))).toBe('401 unauthorized');
});

test('with local sign-in, /auth/login leads to the sign-in page', async () => {
  const target = async (query: string) =>
    (await vault.anonymous.get(`/auth/login${query}`)).headers.get('location');
  expect(await target('')).toBe('/login');
  expect(await target('?return_to=/tokens')).toBe('/login?return_to=%2Ftokens');
  expect(await target('?return_to=https://example.test/')).toBe('/login');
});
