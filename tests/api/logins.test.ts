import { beforeAll, expect, test } from 'vitest';
import { outcome, type Api, type TokenApi } from '../support/api.ts';
import { useVault } from '../support/fixture.ts';
import { grantedApi } from '../support/oauth.ts';
import { connectAgent } from '../support/mcp.ts';

const t = useVault();
let agent: TokenApi;
beforeAll(async () => void (agent = await t.owner.createToken(['mcp', 'read', 'write', 'reveal'])));

const OURS = 'https://ours.example';
const THEIRS = 'https://theirs.example';
const plain = (name: string, value: string) => ({ name, value, encrypted: false });
const add = (fields: object[], more = {}) => t.owner.createSecret({ allow_mcp: true, fields, ...more });
const write = (api: Api, id: string, ...fields: object[]) => api.ok('PATCH', `secrets/${id}`, { fields });
const unconfirmed = async (id: string, api = t.owner) =>
  (await api.ok('GET', `secrets/${id}/urls`)).urls.filter((url) => !url.confirmed).map(({ url }) => url);
const titles = async (query: string) =>
  (await t.owner.ok('GET', `logins?${query}`)).items.map(({ title }) => title);

test('a host matches exactly, and a domain matches the hosts under it', async () => {
  const urls = {
    bare: 'Shop.test:8443/login',
    below: 'https://a.b.shop.test',
    'ends alike': 'https://myshop.test',
    'starts alike': 'https://shop.test.other.test',
    'in the user name': 'https://shop.test@other.test',
    unclear: 'https://shop.test\\@other.test',
    'not the web': 'ftp://shop.test',
    international: 'https://bücher.test',
    address: 'http://10.1.2.3',
  };
  for (const [title, url] of Object.entries(urls)) await add([plain('URL 2', url)], { title });
  await add([], { title: 'source', source: 'http://shop.test/' });
  await add([{ name: 'url', value: 'https://shop.test' }], { title: 'encrypted' });
  await add([{ ...plain('url', 'https://shop.test'), masked: true }], { title: 'masked' });

  expect(await titles('host=SHOP.test')).toEqual(['bare', 'source']);
  expect(await titles('host=shop.test&match=domain')).toEqual(['bare', 'below', 'source']);
  expect(await titles('host=xn--bcher-kva.test')).toEqual(['international']);
  expect(await titles('host=10.1.2.3&match=domain')).toEqual(['address']);
  expect(await t.owner.ok('GET', 'logins?host=shop.test&limit=1')).toMatchObject({
    total: 2,
    items: [
      { urls: [{ url: urls.bare, field: 'URL 2', origin: 'https://shop.test:8443', confirmed: true }] },
    ],
  });
  for (const host of ['', 'https://shop.test', 'shop.test:1', '.shop.test', 'a b'])
    expect(outcome(await t.owner.get(`logins?host=${host}`))).toBe('422 validation_error');
});

test('what an agent writes is unconfirmed until the owner confirms that very URL', async () => {
  const { id } = await add([plain('url', OURS)]);
  await agent.ok('PATCH', `secrets/${id}`, {
    source: `${THEIRS}/a`,
    fields: [plain('url', OURS), plain('url 2', THEIRS)],
  });
  await write(t.owner, id, plain('url', OURS), plain('url 2', `${THEIRS}/b`), plain('url 3', 'new.example'));
  expect(await unconfirmed(id)).toEqual([`${THEIRS}/b`, `${THEIRS}/a`]);

  const confirm = (api: Api, url: string) => api.post(`secrets/${id}/urls/confirm`, { urls: [url] });
  expect(outcome(await confirm(agent, `${THEIRS}/a`))).toBe('403 forbidden');
  expect(outcome(await confirm(t.owner, THEIRS))).toBe('409 conflict');
  expect(outcome(await confirm(t.owner, `${THEIRS}/a`))).toBe('200');
  await agent.ok('PATCH', `secrets/${id}`, { notes: 'Unrelated' });
  expect(await unconfirmed(id)).toEqual([`${THEIRS}/b`]);
  expect((await t.owner.events('action=secret.urls_confirmed'))[0].details.origins).toEqual([THEIRS]);
});

/** Each gives a secret whose only unconfirmed URL must be `THEIRS`. */
const WAYS_IN: Record<string, () => Promise<string>> = {
  'created over MCP': async () => {
    const mcp = await connectAgent(t.vault.url, agent.token);
    const { id } = await mcp.ok('create_secret', { title: 'T', source: THEIRS, fields: [] });
    await mcp.close();
    return id;
  },
  'set as the source': async () => {
    const { id } = await add([plain('url', OURS)]);
    return (await agent.ok('PATCH', `secrets/${id}`, { source: THEIRS })).id;
  },
  'added by a token that cannot reveal': async () => {
    const script = await t.owner.createToken(['write']);
    const { id } = await script.createSecret({ fields: [plain('url', OURS)] });
    return (await write(script, id, { name: 'url' }, plain('url 2', THEIRS))).id;
  },
  'asked for': async () => {
    const { id } = await agent.ok('POST', 'secret-requests', { title: 'Asked', fields: [{ name: 'url' }] });
    return (
      await t.owner.ok('POST', `secret-requests/${id}/fulfil`, {
        title: 'Asked',
        fields: [plain('url', THEIRS)],
      })
    ).id;
  },
  'renamed by the agent': async () => {
    const { id } = await add([plain('forum', THEIRS)]);
    return (await write(agent, id, plain('url', THEIRS))).id;
  },
  ...Object.fromEntries(
    Object.entries({
      'renamed by the owner': plain('link', THEIRS),
      'renamed and decrypted by the owner': { name: 'link', value: THEIRS },
      'decrypted by the owner': { name: 'url 2', value: THEIRS },
      'restored by the owner': plain('url 2', THEIRS),
    }).map(([way, field]) => [
      way,
      async () => {
        const { id } = await add([plain('url', OURS)]);
        await write(agent, id, { name: 'url' }, field);
        if (way.startsWith('restored')) await write(agent, id, { name: 'url' });
        return (await write(t.owner, id, plain('url', OURS), plain('url 2', THEIRS))).id;
      },
    ]),
  ),
};

test('no way in confirms an agent’s URL, nor does an upgrade from 0.1.0', async () => {
  const ids: Record<string, string> = {};
  for (const [way, make] of Object.entries(WAYS_IN)) {
    ids[way] = await make();
    expect(await unconfirmed(ids[way]), way).toEqual([THEIRS]);
  }
  const found = await titles('host=theirs.example');

  await t.vault.sql("update secrets set unconfirmed_urls = '{}', urls = '[]', url_hosts = null");
  await t.vault.sql('update secret_versions set by_agent = false');
  await t.vault.halt();
  await t.vault.restart();
  for (const [way, id] of Object.entries(ids)) expect(await unconfirmed(id), way).toEqual([THEIRS]);
  expect(await titles('host=theirs.example')).toEqual(found);
});

test('an export and an import keep what agents wrote, in earlier versions too', async () => {
  const { id } = await add([plain('url', OURS)], { title: 'Moved' });
  await write(agent, id, plain('url', 'https://earlier.example'));
  await write(agent, id, plain('url', THEIRS));
  const user = await t.vault.newUser();
  await user.ok('POST', 'import', await t.owner.ok('POST', 'export'));
  const [moved] = (await user.ok('GET', 'secrets?title=Moved')).items;
  expect(await unconfirmed(moved.id, user)).toEqual([THEIRS]);
  await write(user, moved.id, plain('url', 'https://earlier.example'), plain('url 2', OURS));
  expect(await unconfirmed(moved.id, user)).toEqual(['https://earlier.example']);
});

test('only an extension’s origin may read replies, never with cookies, and only those of the API and the device flow', async () => {
  const extension = `chrome-extension://${'a'.repeat(32)}`;
  const allowed = async (origin: string, path: string) => {
    const { status, headers } = await t.vault.anonymous.send('OPTIONS', path, undefined, { origin });
    expect(headers.get('access-control-allow-credentials')).toBeNull();
    return status === 204 && headers.get('access-control-allow-origin') === origin;
  };
  for (const path of ['/api/v1/logins?host=a', '/token', '/device_authorization', '/revoke'])
    expect(await allowed(extension, path), path).toBe(true);
  expect(await allowed(`moz-extension://${crypto.randomUUID()}`, 'me')).toBe(true);
  for (const path of ['/auth/link', '/mcp', '/gateway/a', '/register', '/v1/secret/data/a', '/'])
    expect(await allowed(extension, path), path).toBe(false);
  for (const origin of ['https://example.com', 'null', `https://${extension}`, `${extension}.example.com`])
    expect(await allowed(origin, 'me'), origin).toBe(false);
  const withSession = await t.owner.post('secrets', { title: 'x', fields: [] }, { origin: extension });
  expect(withSession.status).toBe(403);
});

test('the extension’s token neither lists nor counts what is closed to the web app', async () => {
  const owner = await t.vault.newUser();
  const seed = { name: 'second step', value: 'otpauth://totp/a?secret=JBSWY3DPEHPK3PXP' };
  await owner.createSecret({ title: 'Open', fields: [seed] });
  await owner.createSecret({ title: 'Closed', tags: ['hidden'], allow_ui: false });
  const extension = await grantedApi(t.vault.url, owner, 'creds-extension', ['read']);
  expect(await extension.ok('GET', 'secrets')).toMatchObject({
    total: 1,
    items: [{ title: 'Open', totp_fields: ['second step'] }],
  });
  expect(await extension.ok('GET', 'suggestions')).toMatchObject({ tags: [], titles: ['Open'] });
  expect(await owner.ok('POST', 'connections/reach', { kind: 'extension' })).toMatchObject({
    reached: 1,
    closed: 1,
  });
  const [{ id }] = (await owner.ok('GET', 'api-tokens')).items;
  expect((await owner.ok('GET', `api-tokens/${id}/secrets`)).total).toBe(1);
});
