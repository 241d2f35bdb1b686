import { expect, test } from 'vitest';
import { button, dialog, eventually, input, link, refreshed, sees, useApp } from './app.ts';

const app = useApp({ SECRET_EXPIRATION_CHECK_CRON: '* * * * * *' });

test('a signed-out visitor signs in and lands where they were going, and signing out ends the session', async () => {
  app.expectRefusals(401);
  const page = await app.newPage();
  await page.goto('/tokens');
  await input(page, 'Sign-in link').fill('http://localhost/login#wrong');
  await button(page, 'Sign in').click();
  await sees(page, 'This link has expired or was already used');
  await input(page, 'Sign-in link').fill(await app.vault.loginLink());
  await button(page, 'Sign in').click();
  await sees(page, 'No tokens yet');

  await button(page, 'Sign out').click();
  await sees(page, 'Sign in to gnexus-creds');
  expect((await page.request.get('/api/v1/me')).status()).toBe(401);
});

test('ending another session sends that browser to the sign-in page', async () => {
  app.expectRefusals(401);
  const email = 'two-browsers@example.test';
  const [here, there] = [await app.newUser({ email }), await app.newUser({ email })];
  await there.page.goto('/secrets');
  await sees(there.page, 'Your vault is empty');
  await here.page.goto('/settings');
  await button(here.page, 'End session').click();
  await button(dialog(here.page), 'End session').click();
  await sees(there.page, 'Sign in to gnexus-creds');
  expect((await here.api.get('me')).status).toBe(200);
});

test('the theme is remembered, and data is deleted only after typing the word', async () => {
  const { page, api } = await app.newUser();
  await api.createSecret();
  await page.goto('/settings');
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await input(page, 'Dark').check();
  await page.reload();
  await eventually(background).not.toBe(light);

  await button(page, 'Delete my data').click();
  expect(await button(page, 'Delete everything').isDisabled()).toBe(true);
  await input(page, 'Type “delete” to confirm').fill('delete');
  await button(page, 'Delete everything').click();
  await sees(page, 'Your data has been deleted');
  await link(page, 'Secrets').click();
  await sees(page, 'Your vault is empty');
});

test('an expiry notice arrives on the dashboard and can be dismissed', async () => {
  const { page, api } = await app.newUser();
  await page.goto('/');
  await sees(page, 'Your vault is empty');
  // A notice made while the page loads can miss the list and yet be in the first count, which then never changes.
  await refreshed(page);
  await api.createSecret({
    title: 'Certificate',
    expires_at: new Date(Date.now() + 86_400_000).toISOString(),
  });
  await button(page, 'Dismiss the notice about Certificate').click();
  await eventually(async () => (await api.ok('GET', 'inbox')).notifications).toBe(0);
});

test('the audit page says when an event was tampered with', async () => {
  const { page, api } = await app.newUser();
  await api.createSecret();
  await page.goto('/audit');
  await sees(page, 'The log is intact');
  await app.vault.sql(`update audit_events set ip = '192.0.2.1' where id = $1`, [(await api.events())[0].id]);
  await button(page, 'Check again').click();
  await sees(page, 'The log has been tampered with');
});

test('a user cannot open admin screens, nor company pages while they are off', async () => {
  const { page, api } = await app.newUser();
  const { id } = await api.ok('GET', 'me');
  for (const path of ['/admin', '/admin?tab=diagnostics', `/admin/users/${id}`, '/company']) {
    await page.goto(path);
    await sees(page, 'Page not found');
  }
  expect(await link(page, /Admin|Company/).count()).toBe(0);
});

test('an admin finds a user, sees their sign-ins but no title of theirs, and disables them', async () => {
  const member = await app.vault.signIn({ email: 'member@example.test' });
  await member.createSecret({ title: 'Private title' });
  const { page } = await app.newUser({ admin: true });
  await page.goto('/');
  await link(page, 'Admin').click();
  await input(page, 'Name or email').fill('member@');
  await eventually(() => page.locator('tbody tr').count()).toBe(1);
  await link(page, 'member@example.test').click();
  await sees(page, 'member@example.test signed in');
  expect(await page.content()).not.toContain('Private title');

  await button(page, 'Disable account').click();
  await button(dialog(page), 'Disable account').click();
  await button(page, 'Enable account').waitFor();
  expect((await member.get('me')).status).toBe(401);
});
