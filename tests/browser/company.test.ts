import { expect, test } from 'vitest';
import {
  button,
  clipboard,
  dialog,
  eventually,
  input,
  link,
  sees,
  typeNewPassphrase,
  unlock,
  useApp,
} from './app.ts';

const app = useApp({ SECRETS_FEATURE_ENABLED: 'true' });

test('one member creates a protected secret, and another opens, copies, changes and deletes it', async () => {
  app.expectRefusals(403);
  const passphrase = ' пароль 100% ünï ';
  const author = await app.newUser({ email: 'author@example.test', company: 'Example' });
  await author.page.goto('/company');
  await button(author.page, 'New company secret').click();
  await input(author.page, 'Slug').fill('not a slug');
  await input(author.page, 'Value').fill('shared\nvalue');
  await input(author.page, 'Protect with a passphrase').check();
  await typeNewPassphrase(author.page, passphrase);
  await button(author.page, 'Save').click();
  await sees(author.page, 'Use only letters, digits');
  await input(author.page, 'Slug').fill('signing-key');
  await button(author.page, 'Save').click();
  await author.page.waitForURL('/company/signing-key');

  const { page, api } = await app.newUser({ email: 'colleague@example.test', company: 'Example' });
  await page.goto('/company?q=sign');
  await link(page, 'signing-key').click();
  await button(page, 'Reveal value').click();
  await unlock(page, 'a wrong guess');
  await dialog(page).getByRole('alert').waitFor();
  await input(page, 'Remember for 15 minutes').check();
  await unlock(page, passphrase);
  await sees(page, 'shared value');
  await button(page, 'Copy value').click();
  await eventually(() => clipboard(page)).toBe('shared\nvalue');

  await button(page, 'Edit signing-key').click();
  await input(page, 'Value').fill('rotated');
  await input(page, 'Remove it').check();
  await button(page, 'Save').click();
  await sees(page, /^Saved$/);
  expect(await api.ok('GET', '/api/secrets/signing-key')).toMatchObject({
    value: 'rotated',
    masterEncryption: false,
  });

  await page.getByRole('tab', { name: 'Audit log' }).click();
  await sees(page.getByRole('row', { name: 'Refused' }), 'colleague@example.test');
  await input(page, 'Action').selectOption('create');
  await eventually(() => page.locator('tbody tr').allInnerTexts()).toEqual([
    expect.stringContaining('author@example.test'),
  ]);
  await input(page, 'To').fill('2020-01-01');
  await sees(page, 'Nothing to show');

  await button(page, 'Delete signing-key').click();
  await button(page, 'Delete for good').click();
  await sees(page, 'No company secrets yet');
  await page.getByRole('tab', { name: 'Audit log' }).click();
  await input(page, 'Action').selectOption('delete');
  await eventually(() => page.locator('tbody tr').allInnerTexts()).toEqual([
    expect.stringMatching(/colleague@example\.test.*signing-key/s),
  ]);
});

test('a person outside any company is told so', async () => {
  const { page } = await app.newUser();
  await page.goto('/company');
  await sees(page, 'You are not in a company');
  expect(await button(page, 'New company secret').count()).toBe(0);
});
