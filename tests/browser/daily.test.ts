import { expect, test } from 'vitest';
import {
  button,
  clipboard,
  dialog,
  eventually,
  importSecrets,
  input,
  link,
  saveForm,
  sees,
  useApp,
} from './app.ts';

const app = useApp({ SECRETS_FEATURE_ENABLED: 'true' });
const login = (title: string, more = {}) => ({
  title,
  fields: [{ name: 'password', value: 'hunter2' }],
  ...more,
});

test('an import is reviewed, opened to an agent, watched, paused and removed as a set', async () => {
  const { api, page } = await app.newUser();
  await api.createSecret({ title: 'Mine' });
  const agent = await api.createToken(['mcp', 'read', 'reveal'], { name: 'Helper' });
  await page.goto(`/tokens/${agent.id}`);
  await sees(page, 'This token reaches no secret');

  await page.goto('/transfer');
  const rows = Array.from({ length: 60 }, (_, index) => `Site ${index},me,secret-${index}`);
  const buffer = Buffer.from(['name,username,password', ...rows].join('\n'));
  await page.locator('input[type=file]').setInputFiles({ name: 'old.csv', mimeType: 'text/csv', buffer });
  await button(page, /^Import \d+/).click();
  await link(page, 'Review old.csv').click();
  await sees(page, 'Showing only what came with “old.csv”');
  await input(page, 'Select this page').check();
  await button(page, 'Select all 60').click();
  await sees(page, '60 selected');
  await button(page, 'Access').click();
  await input(dialog(page), 'Agents (MCP)').selectOption('Open');
  await button(page, 'Apply').click();
  await sees(page, '60 secrets changed');
  await sees(page, 'Agents, unseen');
  const { items, total } = await api.ok('GET', 'secrets?access=agents');
  expect([total, items[0].agent_reveal, items[0].agent_write]).toEqual([60, 'never', 'ask']);

  await api.ok('PATCH', `secrets/${items[0].id}`, { agent_reveal: 'allow' });
  for (let count = 0; count < 3; count++) await agent.reveal(items[0].id);
  await page.goto('/');
  await sees(page, /Helper revealed/);
  await page.goto('/tokens');
  await link(page, 'Helper').click();
  await sees(page, '60 secrets');
  await sees(page, '3 times since');
  await button(page, 'Pause Helper').click();
  await sees(page, 'What it would reach');
  expect((await agent.get('secrets')).status).toBe(403);
  await button(page, 'Resume Helper').click();
  await sees(page, 'What it reaches now');
  await link(page, 'Its whole log').click();
  await eventually(() => page.locator('tbody tr').count()).toBe(4);

  await page.goto(`/secrets/${items[1].id}?tab=activity`);
  await sees(page, 'You imported a file');
  await page.getByRole('tab', { name: 'History' }).click();
  await sees(page, 'imported by you');
  await page.goto('/transfer');
  await button(page, 'Remove old.csv').click();
  await sees(page, 'You have changed 60 of them');
  expect(await button(page, 'Delete for good').isDisabled()).toBe(true);
  await input(page, 'Type 60 to confirm').fill('60');
  await button(page, 'Delete for good').click();
  await sees(page, '60 secrets deleted');
  expect((await api.ok('GET', 'secrets')).items).toMatchObject([{ title: 'Mine' }]);
});

test('a filter outlasts an edit, ends a selection, and a selection is tagged, deleted, or opened no wider than its rules', async () => {
  const { api, page } = await app.newUser();
  await importSecrets(api, [
    login('Open', { allow_mcp: true }),
    login('Closed'),
    login('Other', { agent_write: 'never' }),
  ]);
  await page.goto('/secrets');
  await input(page, 'Select Closed').check();
  await input(page, 'Access').selectOption('Agents can reveal');
  await link(page, 'Closed').waitFor({ state: 'detached' });
  expect(await button(page, 'Delete').count()).toBe(0);
  await link(page, 'Open').click();
  await link(page, 'Edit').click();
  await input(page, 'Title').fill('Opened');
  await saveForm(page);
  await link(page.getByRole('main'), 'Secrets').click();
  await page.waitForURL(/access=agents_reveal/);

  await input(page, 'Select Opened').check();
  await button(page, 'Category and tags').click();
  await input(page, 'Add tags').fill('ci');
  await button(page, 'Apply').click();
  await sees(page, '1 secret changed');
  expect((await api.ok('GET', 'secrets?tag=ci')).total).toBe(1);
  await input(page, 'Select Opened').check();
  await button(page, 'Delete').click();
  await input(page, 'Type 1 to confirm').fill('1');
  await button(page, 'Delete for good').click();
  await sees(page, 'No secret matches');
  expect((await api.ok('GET', 'secrets')).total).toBe(2);

  await page.goto('/secrets');
  await input(page, 'Select this page').check();
  await button(page, 'Access').click();
  await input(dialog(page), 'Agents (MCP)').selectOption('Open');
  await button(page, 'Apply').click();
  await sees(page, '2 secrets changed');
  expect((await api.ok('GET', 'secrets?title=Other')).items).toMatchObject([
    { allow_mcp: true, agent_write: 'never' },
  ]);

  app.expectRefusals('ERR_FAILED');
  await page.route('**/api/v1/secrets?*', (route) => route.abort());
  await page.reload();
  await button(page, 'Try again').waitFor();
  expect(await page.getByText('0 secrets').count()).toBe(0);
});

test('on a phone, search copies and points to other matches, and the health check finds reuse', async () => {
  const phone = { viewport: { width: 390, height: 844 }, hasTouch: true };
  const { api, page } = await app.newUser({ company: 'Example' }, phone);
  await importSecrets(api, [login('Mail'), login('Old mail', { archived: true }), login('Forum')]);
  await api.ok('POST', '/api/secrets', { slug: 'mail-relay', value: 'v' });
  await page.goto('/');
  await input(page, 'Search secrets').fill('mail');
  await button(page.getByRole('search'), 'Copy password of Mail').tap();
  await eventually(() => clipboard(page)).toBe('hunter2');
  await sees(page, '1 match among company secrets');
  await link(page, '1 match among archived secrets').tap();
  await link(page, 'Old mail').waitFor();

  await page.goto('/password-health');
  await sees(page, 'first 5 of the 40 digits');
  expect(await input(page, 'Also look for them in known breaches').isChecked()).toBe(false);
  await button(page, 'Check my passwords').tap();
  await sees(page, 'Weak (2)');
  await link(page, 'Forum').first().tap();
  await link(page, 'Edit').waitFor();
  await page.goBack();
  await sees(page, 'Reused (2)');
});
