import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { seriousAxeProblems } from '../support/browser.ts';
import { connectAgent } from '../support/mcp.ts';
import {
  button,
  chooseFromMenu,
  dialog,
  eventually,
  fieldRow,
  input,
  link,
  refreshed,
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
  await refreshed(page);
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
  expect(await agent.outcome('reveal_secret', { secret_id: id })).toBe('forbidden');
  expect(Object.values(await api.reveal(id))).toEqual(['typed by the owner']);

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
  await sees(page, 'Plain HTTP would send the key unencrypted');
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

  await button(page, 'Edit the binding').click();
  await input(page, 'Origin').fill(`${origin}/v2/things?page=1`);
  await button(page, 'Save').click();
  await eventually(() => input(page, 'URL').inputValue()).toBe(`${origin}/v2/things`);

  await button(page, 'Remove the binding').click();
  await button(dialog(page), 'Remove').click();
  await sees(page, 'No bindings yet');
});

const KEY = 'k3Yq8Zr1Lm0Vb7Tn5Wx2Hd9s';

/** A local API that wants `KEY` as a bearer token. */
async function startService() {
  const received: string[] = [];
  const service = createServer(({ method, url, headers }, response) => {
    received.push(`${method} ${url}`);
    response.writeHead(headers.authorization === `Bearer ${KEY}` ? 200 : 401).end('{}');
  }).listen(0, '127.0.0.1');
  await once(service, 'listening');
  onTestFinished(() => void service.close());
  return { received, origin: `http://127.0.0.1:${(service.address() as any).port}` };
}

async function withUsingAgent() {
  const { page, api } = await app.newUser();
  const { token } = await api.createToken(['mcp', 'read', 'reveal', 'use', 'write'], { name: 'Helper bot' });
  const agent = await connectAgent(app.vault.url, token);
  onTestFinished(() => agent.close());
  return { page, api, agent, token, ...(await startService()) };
}

async function pointAt(page: Page, label: string, address: string) {
  await input(page, label).fill(address);
  await input(page, 'Allow private addresses and plain HTTP').check();
}

test('from the dashboard a key is pasted, tested and corrected, and an agent then uses it unseen', async () => {
  const { page, api, agent, token, origin, received } = await withUsingAgent();
  await page.goto('/');
  await link(page, 'Give an agent a key').click();
  await input(page, 'Service').selectOption('home-assistant');
  await input(page, 'Key').fill('1234');
  await pointAt(page, 'Server address', `${origin}/lovelace/0`);
  await button(page, 'Save and test').click();
  await sees(page, 'The test failed');
  await sees(page, '“token” is short or plain enough to guess');
  expect(await seriousAxeProblems(page)).toEqual([]);

  await refreshed(page);
  await button(page, 'Correct it').click();
  await input(page, 'Key').fill(` ${KEY}\n`);
  await button(page, 'Save and test').click();
  await sees(page, 'The test passed');
  expect(await page.getByText('enough to guess').count()).toBe(0);
  expect(received).toEqual(['GET /api/', 'GET /api/']);
  const baseUrl = await page.getByRole('group', { name: 'base URL' }).innerText();
  expect((await fetch(`${baseUrl}/states`, { headers: { authorization: `Bearer ${token}` } })).status).toBe(
    200,
  );

  await link(page, 'Done').click();
  await sees(
    page,
    'Agents can use this secret through its bindings, cannot reveal it, and must ask to change it.',
  );
  const { items } = await api.ok('GET', 'secrets');
  expect(items).toMatchObject([{ title: 'Home Assistant', bindings: [{ origin, env: 'HASS_TOKEN' }] }]);
  expect(await agent.outcome('reveal_secret', { secret_id: items[0].id })).toBe('forbidden');
  await page.goto('/audit');
  await sees(page, 'Through the gateway');

  await page.goto('/tokens');
  await button(page, 'New token').click();
  await input(page, 'Name').fill('Laptop');
  await button(page, 'Create token').click();
  await page.getByRole('tab', { name: 'creds agent' }).click();
  await sees(
    dialog(page),
    `creds login --agent --paste '${(await api.ok('GET', 'me')).public_url}' && creds agent -- claude`,
  );
  await page.getByRole('tab', { name: 'SDK' }).click();
  await sees(dialog(page), '/gateway/SECRET_ID/https/api.openai.com/v1');
});

test('a stored secret and an agent’s request are given in the same flow', async () => {
  const { page, api, agent, origin } = await withUsingAgent();
  const fields = [
    { name: 'password', value: 'for the website' },
    { name: 'api_key', value: KEY },
  ];
  const { id } = await api.createSecret({ title: 'Weather', fields });
  await page.goto(`/secrets/${id}`);
  await sees(page, 'Agents cannot find or use this secret.');
  await link(page, 'Give it to an agent').click();
  await input(page, 'Service').selectOption('custom');
  await pointAt(page, 'Origin', `${origin}/v3/forecast?city=Lviv`);
  expect(await input(page, 'Origin').inputValue()).toBe(origin);
  expect(await input(page, 'Path prefix').inputValue()).toBe('/v3/forecast');
  await button(page, 'Save and test').click();
  await sees(page, 'The test passed');
  expect(await api.ok('GET', `secrets/${id}`)).toMatchObject({
    allow_mcp: true,
    agent_reveal: 'never',
    agent_write: 'ask',
  });

  const asked = await agent.ok('request_secret', {
    title: 'npm token',
    fields: [{ name: 'value', encrypted: false }],
  });
  await page.goto(new URL(asked.url).pathname);
  expect(await input(page, 'Service').inputValue()).toBe('npm');
  await input(page, 'Service').selectOption('');
  await sees(page, 'The agent can read any field that is neither encrypted nor masked');
  await input(fieldRow(page, 1), 'Value').fill(KEY);
  await input(page, 'Service').selectOption('npm');
  await pointAt(page, 'Server address', `${origin}/repository/npm/`);
  await button(page, 'Save and test').click();
  await sees(page, `GET ${origin}/repository/npm/-/whoami answered 200`);
  const { secret_id } = await api.ok('GET', `secret-requests/${asked.id}`);
  expect((await agent.ok('get_secret', { secret_id })).fields).toMatchObject([
    { name: 'value', value: null },
  ]);
  expect(await agent.outcome('reveal_secret', { secret_id })).toBe('forbidden');
});

test('opening a secret to agents in the form starts from the safe rules', async () => {
  const { page, api } = await app.newUser();
  const { id } = await api.createSecret();
  await page.goto(`/secrets/${id}/edit`);
  await input(page, 'Agents (MCP)').check();
  await page.getByRole('radio', { name: 'Ask before writes' }).check();
  await saveForm(page);
  expect(await api.ok('GET', `secrets/${id}`)).toMatchObject({
    agent_reveal: 'never',
    agent_use: 'ask_writes',
    agent_write: 'ask',
  });
});

test('a binding keeps every option through an edit and the renaming of its fields, and a preset is added', async () => {
  const { page, api } = await app.newUser();
  const inject = {
    type: 'oauth2',
    token_url: 'https://id.example.com/token',
    grant: 'refresh_token',
    client_id_field: 'client',
    client_auth: 'body',
    scope: 'a b',
    prefix: '',
  };
  const also = [
    { field: 'client', inject: { type: 'header', name: 'X-Client', prefix: 'Id ' }, env: 'CLIENT' },
  ];
  const binding = {
    origin: 'https://api.example.com',
    field: 'token',
    inject,
    also,
    env: 'API_KEY',
    branches: [],
  };
  const fields = [
    { name: 'client', value: `c${KEY}` },
    { name: 'token', value: KEY },
  ];
  const { id } = await api.createSecret({ fields, bindings: [binding] });
  const bindings = async () => (await api.ok('GET', `secrets/${id}`)).bindings;
  await page.goto(`/secrets/${id}?tab=agents`);
  await button(page, 'Edit the binding').click();
  await input(page, 'Writes').selectOption('branches');
  await input(page, 'Branches that may be pushed').fill('agent/*, docs');
  expect(await seriousAxeProblems(page)).toEqual([]);
  await button(page, 'Save').click();
  await sees(page, 'pushes only to agent/*, docs');
  expect(await bindings()).toEqual([{ ...binding, branches: ['agent/*', 'docs'] }]);

  await button(page, 'Add a binding').click();
  await input(page, 'Service').selectOption('anthropic');
  await button(page, 'Save').click();
  await eventually(() => input(page, 'URL').inputValue()).toBe('https://api.anthropic.com/v1/models');

  await page.goto(`/secrets/${id}/edit`);
  await input(fieldRow(page, 1), 'Name').fill('app');
  await saveForm(page);
  expect(await bindings()).toMatchObject([
    { inject: { ...inject, client_id_field: 'app' }, also: [{ ...also[0], field: 'app' }] },
    { field: 'token', env: 'ANTHROPIC_API_KEY' },
  ]);
});

test('the owner sees the request or change that is asked for, and resumes a paused use', async () => {
  const { page, api, agent, origin, received } = await withUsingAgent();
  const { id: secret_id } = await api.createSecret({
    title: 'Shop',
    fields: [
      { name: 'key', value: KEY },
      { name: 'spare', value: 'x' },
    ],
    bindings: [{ origin, field: 'key', inject: { type: 'bearer' }, allow_private: true }],
    ...{ allow_mcp: true, agent_reveal: 'never', agent_use: 'ask_writes', agent_write: 'ask' },
  });
  const use = (method: string, path: string) =>
    agent.outcome('use_secret', { secret_id, method, url: origin + path });
  const change = { secret_id, purpose: 'Orders', fields: [{ name: 'key' }] };
  expect(await use('DELETE', '/orders/7')).toBe('approval_required');
  expect(await agent.outcome('update_secret', change)).toBe('approval_required');
  await page.goto('/approvals');
  const asking = (text: string) => page.getByRole('article').filter({ hasText: text });
  await sees(asking('asks to change Shop'), 'spare');
  await sees(asking('asks to change Shop'), '→ “Orders”');
  await sees(asking(`DELETE ${origin}/orders/7`), 'A period covers every request');
  await button(asking('DELETE'), 'Approve once').click();
  await sees(page, 'can try again now');
  expect(await use('DELETE', '/orders/7')).toBe('ok');

  expect(await use('GET', `/echo?guess=${KEY}`)).toBe('use_paused');
  await page.goto('/');
  await sees(page, 'Helper bot sent its value in a request');
  await eventually(() => page.title()).toContain('(2)');
  await link(page, /^Approvals/).click();
  await sees(page, 'Helper bot can no longer use Shop');
  expect(await seriousAxeProblems(page)).toEqual([]);
  await button(page, 'Resume').click();
  await sees(page, 'can use it again');
  expect(await use('GET', '/orders')).toBe('ok');
  expect(received).toEqual(['DELETE /orders/7', 'GET /orders']);
  await page.goto('/audit');
  await sees(page, 'You let Helper bot use Shop again');
  await sees(page, 'its use was paused');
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
