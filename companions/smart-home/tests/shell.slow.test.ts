import fastifyStatic from '@fastify/static';
import Fastify from 'fastify';
import { expect, test } from 'vitest';
import { built, button, eventually, gone, newSession, sees, settled } from './pages.ts';
import { listen } from './servers.ts';

test('a page shows loading, then a readable error, then an empty list after a retry', async () => {
  const { server, visit, page, press } = await newSession();
  const release = server.hold('/devices/list');
  await visit('/devices');
  await sees(page, 'This is a simulation.');
  await page.getByRole('status', { name: 'Loading the devices' }).waitFor();
  release();
  await sees(page, 'Roof hatch');

  const restore = server.override('/devices/list', (reply) =>
    reply.code(500).type('text/html').send('<h1>Fatal</h1>'),
  );
  await settled(page);
  await press('Refresh');
  await sees(page, 'This may be out of date');
  await page.reload();
  await sees(page, 'Could not load the devices');
  await sees(page, 'The server sent an HTML page instead of data (HTTP 500).');

  restore();
  server.home.devices = [];
  await press('Try again');
  await sees(page, 'No devices yet');
});

test('leaving a page closes its modals, and an unknown address says so', async () => {
  const { visit, page, press } = await newSession();
  await visit('/areas/tree');
  await press('Create area');
  await visit('/no/such/page');
  await sees(page, 'Page not found');
  await gone(page.getByRole('dialog'));
  expect(await page.title()).toBe('Page not found · Smart home');
});

// Each stop is a route, then the buttons that open a modal on it.
const TOUR = [
  ['/areas/tree', 'Add Garden to favorites'],
  ['/areas/tree', 'Details of Kitchen'],
  ['/areas/tree', 'Create area', 'Create'],
  ['/areas/favorites'],
  ['/areas/favorites', 'Devices in Garden'],
  ['/areas/favorites', 'Actions in Garden'],
  ['/devices'],
  ['/devices', 'Details of Kitchen lights', /^Edit alias/],
  ['/devices', 'Reboot Roof hatch'],
  ['/devices/scanning'],
  ['/devices/scanning', 'Set up New relay'],
  ['/scripts/actions'],
  ['/scripts/actions', 'Details of Good night'],
  ['/scripts/regular'],
  ['/scripts/scopes'],
  ['/nowhere'],
];

test.each([
  ['a desktop, light', { viewport: { width: 1280, height: 900 } }],
  ['a phone, dark', { viewport: { width: 360, height: 740 }, colorScheme: 'dark', hasTouch: true }],
])('every screen and modal passes axe and fits on %s', { timeout: 240_000 }, async (_name, device) => {
  const { visit, page, expectAccessible } = await newSession(device);
  for (const [route, ...buttons] of TOUR) {
    await visit(route);
    await page.getByRole('heading', { level: 1 }).waitFor();
    for (const name of buttons) await button(page, name).click();
    await settled(page);
    await expectAccessible();
    const tooWide = await page
      .locator('html, dialog')
      .evaluateAll((boxes) => boxes.some((box) => box.scrollWidth > box.clientWidth));
    expect(tooWide, `${route} ${buttons}`).toBe(false);
    if (await page.getByRole('dialog').count()) await button(page, /^(Close|Cancel)$/).click();
  }
});

/** A web server with the built folder under /panel/, the API, and a proxy.php. */
async function staticHost(server, config?) {
  const asked: string[] = [];
  const relay = (path) => fetch(server.url + path).then((response) => response.json());
  const app = Fastify({ forceCloseConnections: true });
  app.register(fastifyStatic, { root: built.folder, prefix: '/panel/' });
  if (config) app.get('/panel/config.json', () => config);
  app.get('/api/v1/*', ({ url }) => (asked.push(url), relay(url)));
  app.get('/proxy.php', ({ url, query }: any) => (asked.push(url), relay(query.path)));
  return { url: `${await listen(app)}/panel/`, asked };
}

const PROXY_PHP = '{ "api": "/proxy.php?path=/api/v1" }\r\n';

test.each([
  ['directly', undefined, '/api/v1'],
  ['through proxy.php', PROXY_PHP, '/proxy.php?path=/api/v1'],
  ['as a UTF-16 config.json says', Buffer.from(`\uFEFF${PROXY_PHP}`, 'utf16le'), '/proxy.php?path=/api/v1'],
])('the built folder calls its server %s', async (_how, config, prefix) => {
  const { server, page, press } = await newSession();
  server.home.scopes[0].name = 'R&D #1/ü+50%';
  const host = await staticHost(server, config);
  await page.goto(`${host.url}#/scripts/scopes`);
  await press('Disable R&D #1/ü+50%');
  await eventually(() => server.home.scopes[0].state).toBe('disabled');
  expect(host.asked[0]).toBe(`${prefix}/scripts/scopes/list`);
  expect(await page.getByText('simulation').count()).toBe(0);
});

test('a broken config.json is named', async () => {
  const { server, page } = await newSession();
  await page.goto((await staticHost(server, '{ api: ')).url);
  await sees(page, 'config.json is not valid JSON.');
});

test('a page on another origin cannot drive the proxy', async () => {
  const { server, page: ownPage, url } = await newSession();
  const page = await ownPage.context().newPage();
  const other = Fastify({ forceCloseConnections: true });
  other.get('/', (_request, reply) => reply.type('text/html').send('<title>Another site</title>'));
  await page.goto(await listen(other));

  const target = `${url}/api/v1/devices/id/1/remove`;
  await page.evaluate(async (src) => {
    const embed = (tag) =>
      new Promise((done) =>
        document.body.append(
          Object.assign(document.createElement(tag), { src, onload: done, onerror: done }),
        ),
      );
    await Promise.allSettled([
      embed('img'),
      embed('iframe'),
      fetch(src, { mode: 'no-cors' }),
      fetch(src, { headers: { 'x-requested-with': 'XMLHttpRequest' } }),
    ]);
    document.body.append(Object.assign(document.createElement('a'), { href: src, textContent: 'Go' }));
  }, target);
  // A navigation from inside `evaluate` could end the page before it has answered.
  await page.getByRole('link', { name: 'Go' }).click();
  await sees(page, 'Only the smart-home page may call this API.');
  expect(server.calls).toEqual([]);
});
