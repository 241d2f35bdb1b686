import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { connectAgent } from '../support/mcp.ts';
import {
  button,
  chooseFromMenu,
  dialog,
  eventually,
  fieldRow,
  input,
  link,
  saveForm,
  sees,
  useApp,
} from './app.ts';

const app = useApp({ GNEXUS_CREDS_ALLOW_PRIVATE_BINDINGS: 'true' });

async function withAgent() {
  const { page, api } = await app.newUser();
  const { token } = await api.createToken(['mcp', 'read', 'reveal', 'write'], { name: 'Helper bot' });
  const agent = await connectAgent(app.vault.url, token);
  onTestFinished(() => agent.close());
  return { page, api, agent };
}

test('an agent’s request appears without a reload, and is approved once, for a period, withdrawn and denied', async () => {
  const { page, api, agent } = await withAgent();
  const { id } = await api.createSecret({ title: 'Billing', allow_mcp: true });
  const other = await api.createSecret({ title: 'Payroll', allow_mcp: true, agent_reveal: 'ask' });
  const reveal = (secretId = id) =>
    agent.outcome('reveal_secret', { secret_id: secretId, reason: 'To run the tests' });
  await page.goto(`/secrets/${id}/edit`);
  await page.getByRole('radio', { name: 'Ask me' }).check();
  await saveForm(page);
  await link(page, 'Approvals').click();
  await sees(page, 'Nothing is waiting');

  expect(await reveal()).toBe('approval_required');
  await sees(page, 'Helper bot asks to reveal password of Billing');
  await sees(page, 'To run the tests');
  await button(page, 'Approve once').click();
  await sees(page, 'Nothing is waiting');
  expect([await reveal(), await reveal()]).toEqual(['ok', 'approval_required']);

  const [pending] = (await api.ok('GET', 'approvals?status=pending')).items;
  await page.goto(`/approvals/${pending.id}`);
  await chooseFromMenu(page, 'Approve for…', '1 hour');
  await sees(page, 'In force until');
  expect([await reveal(), await reveal()]).toEqual(['ok', 'ok']);
  await button(page, 'Withdraw').click();
  await sees(page, 'will not get it');
  expect(await reveal()).not.toBe('ok');

  await reveal(other.id);
  await page.goto('/');
  await link(page.getByRole('region', { name: 'Needs attention' }), 'Payroll').click();
  await button(page, 'Deny').click();
  await sees(page, 'Denied');
  expect(await reveal(other.id)).toBe('approval_denied');
});

test('a request to store a value unprotected is not shown as a mere reveal', async () => {
  const { page, api, agent } = await withAgent();
  const { id } = await api.createSecret({
    allow_mcp: true,
    agent_reveal: 'ask',
    fields: [{ name: 'password', value: 'x' }],
  });
  const fields = [{ name: 'password', encrypted: false, masked: false }];
  expect(await agent.outcome('update_secret', { secret_id: id, fields })).toBe('approval_required');
  await page.goto('/approvals');
  await sees(page, 'Helper bot asks to store password of A secret unencrypted or unmasked');
});

test('the owner answers one request for a secret and declines another', async () => {
  const { page, api, agent } = await withAgent();
  const ask = (title: string) =>
    agent.ok('request_secret', { title, fields: [{ name: 'api_key' }], reason: 'For uploads' });
  const [wanted, unwanted] = [await ask('Error tracker'), await ask('Root password')];

  await page.goto(new URL(wanted.url).pathname);
  await sees(page, 'Helper bot asks for “Error tracker”');
  await button(page, 'Save').click();
  await sees(page, 'Fill in a value first');
  await input(fieldRow(page, 1), 'Value').fill('typed by the owner');
  const id = await saveForm(page);
  expect(await api.ok('GET', `secret-requests/${wanted.id}`)).toMatchObject({
    status: 'fulfilled',
    secret_id: id,
  });
  expect((await agent.ok('reveal_secret', { secret_id: id })).fields).toMatchObject([
    { value: 'typed by the owner' },
  ]);

  await link(page, /^Approvals/).click();
  await button(page, 'Review').click();
  await link(page, 'Root password').click();
  await button(page, 'Decline').click();
  await button(dialog(page), 'Decline').click();
  await sees(page, /^Declined$/);
  expect((await api.ok('GET', `secret-requests/${unwanted.id}`)).status).toBe('declined');
});

test('a binding is added, tried against a local API without the key coming back, and removed', async () => {
  app.expectRefusals(403, 422);
  const received: unknown[] = [];
  const echo = createServer((request, response) => {
    received.push(request.headers['x-api-key']);
    response.end(`You sent ${request.headers['x-api-key']}`);
  }).listen(0, '127.0.0.1');
  await once(echo, 'listening');
  onTestFinished(() => void echo.close());
  const origin = `http://127.0.0.1:${(echo.address() as any).port}`;

  const { page, api } = await app.newUser();
  const { id } = await api.createSecret({ fields: [{ name: 'key', value: 'key-marker-123' }] });
  await page.goto(`/secrets/${id}?tab=agents`);
  await button(page, 'Add a binding').click();
  await input(page, 'Origin').fill(origin);
  await input(page, 'Sent as').selectOption('header');
  await input(page, 'Header name').fill('X-Api-Key');
  await input(page, 'Path prefix').fill('/v1');
  await button(page, 'Save').click();
  await sees(page, 'must be HTTPS');
  await input(page, 'Allow private addresses and plain HTTP').check();
  await button(page, 'Save').click();

  await button(page, 'Send').click();
  await sees(page, 'Status 200');
  await sees(page, 'You sent');
  expect(await page.content()).not.toContain('key-marker');
  await input(page, 'URL').fill(`${origin}/elsewhere`);
  await button(page, 'Send').click();
  await page.getByRole('alert').waitFor();
  expect(received).toEqual(['key-marker-123']);

  await button(page, 'Remove the binding').click();
  await button(dialog(page), 'Remove').click();
  await sees(page, 'No bindings yet');
});

test('a token is narrowed, given an expiry, warned about and revoked', async () => {
  const { page, api } = await app.newUser();
  const chosen = await api.createSecret({ title: 'Chosen' });
  await api.createSecret({ title: 'Tagged', tags: ['ci'] });
  await api.createSecret({ title: 'Out of reach' });
  await page.goto('/tokens');
  await button(page, 'New token').click();
  await input(page, 'admin').check();
  await sees(page, 'Do not give this token to an agent');

  await page.getByRole('radio', { name: 'A script' }).check();
  await input(page, 'Name').fill('Pipeline');
  await input(page, 'Expires').selectOption('30');
  await input(page, 'Limit it to some secrets').check();
  await button(page, 'Create token').click();
  await sees(page, 'Choose a category, tag or secret');
  await input(page, 'Tags').fill('ci');
  await page.keyboard.press('Enter');
  await input(page, 'Chosen').check();
  await button(page, 'Create token').click();

  const [, authorization, url] = /'Authorization: (.*)' \\\n\s*'(.*)'/.exec(
    await page.getByRole('group', { name: 'set-up' }).innerText(),
  )!;
  const list = () => fetch(`${url}?sort=title`, { headers: { authorization } });
  expect((await (await list()).json()).items).toMatchObject([{ title: 'Chosen' }, { title: 'Tagged' }]);
  const [token] = (await api.ok('GET', 'api-tokens')).items;
  expect(token).toMatchObject({ scopes: ['read', 'reveal'], secret_ids: [chosen.id] });
  expect(Math.round((Date.parse(token.expires_at) - Date.now()) / 86_400_000)).toBe(30);

  await button(page, 'Done').click();
  await button(page, 'Revoke Pipeline').click();
  await button(dialog(page), 'Revoke').click();
  await eventually(async () => (await list()).status).toBe(401);
});
