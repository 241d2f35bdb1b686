// One browser and one connection for the file, so the first test comes first.
import { TOTP } from 'otpauth';
import type { Frame, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { button, eventually, input, link, sees } from '../browser/app.ts';
import { findWholeChromium, seriousAxeProblems } from '../support/browser.ts';
import { launchWithExtension, type Extension } from '../support/extension.ts';
import { times, useVault } from '../support/fixture.ts';
import { startSites } from './sites.ts';

declare const chrome: any;

const SEED = 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP';
const isMissing = !findWholeChromium() && !process.env.CI;
if (isMissing)
  console.warn('Skipping the browser extension: it needs Chromium or Chrome, not the headless shell.');

describe.skipIf(isMissing)('the browser extension', () => {
  const t = useVault();
  let extension: Extension;
  let sites: Awaited<ReturnType<typeof startSites>>;
  let page: Page;
  const errors: string[] = [];

  beforeAll(async () => {
    [extension, sites] = await Promise.all([launchWithExtension(t.vault.url), startSites()]);
    extension.context.on('weberror', (error) => errors.push(String(error.error().stack)));
    extension.context.on(
      'console',
      (line) => /Security Policy/.test(line.text()) && errors.push(line.text()),
    );
    page = await extension.context.newPage();
  });
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  afterAll(async () => {
    sites?.close();
    await extension?.close();
  });

  const plain = (name: string, value: string) => ({ name, value, encrypted: false });
  const addLogin = (title: string, url: string, { fields = [], ...rest }: any = {}, by = t.owner) =>
    by.createSecret({
      title,
      fields: [
        plain('username', 'ann@example.test'),
        { name: 'password', value: `pw of ${title}` },
        plain('url', url),
        ...fields,
      ],
      ...rest,
    });
  const filledWith = (title: string) => ['ann@example.test', `pw of ${title}`];

  async function popupOn(url?: string) {
    if (url) await page.goto(url);
    const popup = await extension.openPopup(page);
    await input(popup, 'Search all logins').waitFor();
    return popup;
  }
  const rows = async (popup: Page) =>
    (await popup.getByRole('listitem').allInnerTexts()).map((row) => row.replace(/\s+/g, ' ').trim());
  const row = (popup: Page, title: string) => button(popup, new RegExp(`^Fill ${title} `));
  const values = (scope: Page | Frame = page) =>
    scope.locator('input').evaluateAll((all) => all.map((one: any) => one.value));
  /** The popup closes itself once it has filled, which can cut the press or click short. */
  const fills = (popup: Page, act: Promise<unknown>) =>
    Promise.all([popup.isClosed() || popup.waitForEvent('close'), act.catch(() => undefined)]);
  async function search(popup: Page, title: string) {
    await input(popup, 'Search all logins').fill(title);
    await row(popup, title).waitFor();
    return row(popup, title);
  }
  const opened = async (id: string) =>
    (await t.owner.events())
      .filter(({ action, secret_id }) => secret_id === id && /revealed|totp/.test(action))
      .map(({ action, details }) => `${action} ${details.fields}`)
      .reverse();

  /** A headless browser takes no keys of its own. So the button grants the tab, and the command is sent as the key would. */
  async function pressShortcut() {
    await popupOn();
    await extension.closePopup();
    const worker = await extension.worker();
    await worker.evaluate(async () => {
      const [tab] = await chrome.tabs.query({ active: true, lastFocusedWindow: true });
      chrome.commands.onCommand.dispatch('fill', tab);
    });
  }

  async function shortcutLeaves(expected: string[]) {
    await pressShortcut();
    await input(await extension.popup(), 'Search all logins').waitFor();
    expect(await values()).toEqual(expected);
    await extension.closePopup();
  }

  async function allowFrames(host: string, framingPage: string) {
    await extension.consentTo(`https://${host}/*`);
    const popup = await popupOn(framingPage);
    await popup.getByText('Is the form in a frame').click();
    await button(popup, new RegExp(`^Allow ${host}`)).click();
    await sees(popup, `Into a frame from ${host}`);
    return popup;
  }

  test('connects by the device flow, and holds no permission for any site', async () => {
    const { settings, context } = extension;
    await page.goto(sites.https('bank.test') + '/login');
    await button(await extension.openPopup(page), 'Connect').waitFor();
    await extension.closePopup();

    await settings.bringToFront();
    for (const [address, error] of [
      ['http://creds.example.test', 'unencrypted'],
      [sites.http('127.0.0.1'), 'No gnexus-creds server answers'],
      [`${t.vault.url}/settings`, ''],
    ]) {
      await input(settings, 'Server address').fill(address);
      await settings.keyboard.press('Enter');
      if (error) await sees(settings, error);
    }
    const code = await settings.getByText(/^[A-Z]{4}-[A-Z]{4}$/).innerText();
    expect(await seriousAxeProblems(settings)).toEqual([]);
    const [name, value] = t.owner.headers.cookie.split('=');
    await context.addCookies([{ name, value, url: t.vault.url.replace('127.0.0.1', 'localhost') }]);
    const [app] = await Promise.all([
      context.waitForEvent('page'),
      link(settings, 'Open the web app').click(),
    ]);
    await sees(app, 'A browser extension asks to act as you');
    await app.getByLabel(`my own screen shows ${code}`).check();
    await button(app, 'Allow').click();
    await sees(settings, 'Browser extension on Chrome');
    await app.close();

    const { items } = await t.owner.ok('GET', 'api-tokens');
    expect(items.map(({ scopes }) => scopes.toSorted())).toEqual([['read', 'reveal', 'write']]);
    const { origins, permissions } = await settings.evaluate(() => chrome.permissions.getAll());
    expect([...origins, ...permissions].sort()).toEqual(['activeTab', 'scripting', 'storage']);
    // The browser leaves out a key that it uses itself.
    expect(await settings.locator('kbd').allInnerTexts()).not.toContain('No key');
    expect(await seriousAxeProblems(settings)).toEqual([]);
  });

  test('fills two steps and a code by keyboard, with one event for each, and keeps no value', async () => {
    const site = sites.https('bank.test');
    await addLogin('Bank, another', site, { status: 'outdated' });
    const { id } = await addLogin('Bank', `${site}/welcome`, { fields: [{ name: 'totp', value: SEED }] });
    await addLogin('Bank, a third', site);
    await addLogin('Bank, closed', site, { allow_ui: false });
    await t.owner.createSecret({
      title: 'Bank token',
      source: site,
      fields: [{ name: 'token', value: 'x' }],
    });

    await page.goto(`${site}/step1`);
    const untouched = await page.content();
    let popup = await popupOn();
    expect(await rows(popup)).toEqual([
      'Fill Bank ann@example.test',
      'Fill Bank, a third ann@example.test',
      'Fill Bank, another ann@example.test Outdated',
    ]);
    expect(await seriousAxeProblems(popup)).toEqual([]);
    expect(await opened(id)).toEqual([]);
    for (const key of ['ArrowDown', 'ArrowUp']) await popup.keyboard.press(key);
    await fills(popup, popup.keyboard.press('Enter'));
    expect(await values()).toEqual(['ann@example.test', '']);
    expect(await page.content()).toBe(untouched);

    await button(page, 'Next').click();
    await page.waitForURL('**/step2');
    await pressShortcut();
    await eventually(values).toEqual(['pw of Bank']);
    await button(page, 'Sign in').click();
    await page.waitForURL('**/step3');
    popup = await popupOn();
    expect((await rows(popup))[0]).toContain('Just used');
    await fills(popup, popup.keyboard.press('Enter'));
    await button(page, 'Verify').click();
    await sees(page, 'Welcome');

    const [first, second, { code }] = sites.received.slice(-3);
    expect([first, second]).toEqual([
      { email: 'ann@example.test', password: '' },
      { password: 'pw of Bank' },
    ]);
    expect(new TOTP({ secret: SEED }).validate({ token: code, window: 2 })).not.toBeNull();
    expect(await opened(id)).toEqual([
      'secret.revealed username',
      'secret.revealed password',
      'secret.totp_generated totp',
    ]);

    popup = await popupOn();
    await button(popup, 'Copy the one-time code of Bank').press('Enter');
    await sees(popup, /^Copied \d{6}\./);
    const kept = await popup.evaluate(async () => {
      const done = (request: any) =>
        new Promise<any>((resolve) => (request.onsuccess = () => resolve(request.result)));
      const stored = [await chrome.storage.local.get(), await chrome.storage.session.get(), localStorage];
      for (const { name } of await indexedDB.databases()) {
        const db = await done(indexedDB.open(name!));
        for (const store of db.objectStoreNames)
          stored.push(await done(db.transaction(store).objectStore(store).getAll()));
      }
      return JSON.stringify([stored, await caches.keys()]);
    });
    expect(kept).toContain(id);
    expect(kept).not.toMatch(/pw of|ann@|JBSW/);
  });

  test('a look-alike host gets nothing until its warning is accepted', async () => {
    const { id } = await addLogin('Shop', sites.https('shop.test'));
    await page.goto(sites.https('shop.test.evil.test') + '/login');
    await pressShortcut();
    const popup = await extension.popup();
    await sees(popup, 'No login has this site’s address.');
    await (await search(popup, 'Shop')).press('Enter');
    await sees(popup, 'This login is not for this site');
    expect(await seriousAxeProblems(popup)).toEqual([]);
    await popup.keyboard.press('Enter');
    await row(popup, 'Shop').click();
    await sees(popup, 'This login is not for this site');
    expect([await values(), await opened(id)]).toEqual([['', ''], []]);

    await fills(popup, button(popup, 'Fill this once').click());
    expect(await values()).toEqual(filledWith('Shop'));
    expect((await t.owner.events())[0].details).toMatchObject({
      intent: 'fill',
      reason: `For ${sites.https('shop.test.evil.test')}`,
    });
    // Once means once.
    await page.reload();
    await pressShortcut();
    await sees(await extension.popup(), 'No login has this site’s address.');
    expect(await values()).toEqual(['', '']);
  });

  test('the same domain is marked, an agent’s address warns, and HTTP is refused', async () => {
    await addLogin('Mail', sites.https('www.mail.test'));
    await addLogin('Own', sites.https('id.mail.test'));
    const agent = await t.owner.createToken(['mcp', 'read', 'write']);
    const planted = await addLogin('Planted', sites.https('id.mail.test'), {}, agent);

    let popup = await popupOn(sites.https('id.mail.test') + '/shadow');
    expect((await rows(popup)).map((text) => text.replace(/ann@\S+ ?|:\d+/g, '').trim())).toEqual([
      'Fill Own',
      'Fill Mail Same domain www.mail.test',
      'Fill Planted Unconfirmed address id.mail.test',
    ]);
    await row(popup, 'Planted').click();
    await sees(popup, 'An agent or a script wrote this address');
    await button(popup, 'Do not fill').click();
    await fills(popup, row(popup, 'Mail').click());
    expect(await page.evaluate('seen')).toEqual({ email: 'ann@example.test', password: 'pw of Mail' });
    expect(await opened(planted.id)).toEqual([]);

    popup = await popupOn(sites.http('www.mail.test') + '/login');
    await row(popup, 'Mail').click();
    await sees(popup, 'This login is not filled over HTTP');
    expect([await button(popup, 'Fill this once').count(), await values()]).toEqual([0, ['', '']]);
  });

  test('a large domain does not crowd out the page’s own login', async () => {
    await Promise.all(times(31, (index) => addLogin(`A${index}`, `https://a${index}.large.test`)));
    await addLogin('Zed', sites.https('z.large.test'));
    const popup = await popupOn(sites.https('z.large.test') + '/login');
    await sees(popup, 'This site has more logins than are shown.');
    await fills(popup, popup.keyboard.press('Enter'));
    expect(await values()).toEqual(filledWith('Zed'));
  });

  test('each frame is judged by its own origin, and a hidden or sandboxed one is left alone', async () => {
    const [site, foreign] = [sites.https('news.test'), sites.https('widgets.test')];
    const framing = (frames: Record<string, string>) => `${site}/frames?${new URLSearchParams(frames)}`;
    const everyFrame = () => Promise.all(page.frames().map((frame) => values(frame)));
    const { id } = await addLogin('News', site);
    await addLogin('Widgets', foreign);

    let popup = await popupOn(framing({ 'id=a': `${foreign}/login` }));
    await row(popup, 'News').click();
    await sees(popup, 'This page shows no field');
    popup = await allowFrames('widgets.test', page.url());
    await row(popup, 'News').click();
    await sees(popup, 'The form is in a frame from');
    expect([await everyFrame(), await opened(id)]).toEqual([[[], ['', '']], []]);
    await button(popup, 'Do not fill').click();
    await fills(popup, row(popup, 'Widgets').click());
    expect(await everyFrame()).toEqual([[], filledWith('Widgets')]);

    popup = await popupOn(
      framing({
        'id=foreign': `${foreign}/login`,
        'style=opacity:0': `${site}/login`,
        'sandbox=allow-scripts': `${site}/login`,
        'sandbox=allow-same-origin': `${site}/login`,
        'id=own': `${site}/login`,
      }),
    );
    await fills(popup, row(popup, 'News').click());
    expect(await everyFrame()).toEqual([[], ...times(4, () => ['', '']), filledWith('News')]);

    for (const url of [
      framing({ 'style=opacity:0': `${foreign}/login` }),
      `${foreign}/login?sandboxed`,
      `${foreign}/object`,
    ]) {
      popup = await popupOn(url);
      await (await search(popup, 'Widgets')).click();
      await sees(popup, 'This page shows no field');
      expect(new Set((await everyFrame()).flat())).toEqual(new Set(['']));
    }
  });

  test('a frame that goes elsewhere while the value is fetched gets nothing', async () => {
    const [site, foreign] = [sites.https('slow.test'), sites.https('widgets.test')];
    await addLogin('Slow', site);
    const popup = await popupOn(`${site}/frames?id=${site}/login`);
    await popup.route('**/reveal', async (route) => {
      await page.frames()[1].goto(`${foreign}/login`);
      await route.continue();
    });
    await row(popup, 'Slow').click();
    await sees(popup, 'The page has changed');
    expect([page.frames()[1].url(), await values(page.frames()[1])]).toEqual([`${foreign}/login`, ['', '']]);
  });

  test('asks for a passphrase, and the shortcut says why it failed', async () => {
    await addLogin('Locked', sites.https('locked.test'), { passphrase: 'open sesame' });
    const popup = await popupOn(sites.https('locked.test') + '/login');
    await popup.keyboard.press('Enter');
    await input(popup, 'Passphrase of “Locked”').fill('wrong');
    await popup.keyboard.press('Enter');
    await sees(popup, 'The passphrase is wrong.');
    await input(popup, 'Passphrase of “Locked”').fill('open sesame');
    await fills(popup, popup.keyboard.press('Enter'));
    expect(await values()).toEqual(filledWith('Locked'));

    await t.owner.createSecret({ title: 'No name', source: sites.https('nameless.test') });
    await page.goto(sites.https('nameless.test') + '/step1');
    await pressShortcut();
    await sees(await extension.popup(), 'This page shows no field');
  });

  test('the shortcut goes by the user name that is typed, and leaves doubts to the list', async () => {
    const site = sites.https('twins.test');
    await addLogin('Ann', site);
    await t.owner.createSecret({
      title: 'Bo',
      source: site,
      fields: [plain('user', 'bo@example.test'), { name: 'password', value: 'pw of Bo' }],
    });
    await page.goto(`${site}/login`);
    await input(page, 'Email').fill('BO@example.test');
    await pressShortcut();
    await eventually(values).toEqual(['bo@example.test', 'pw of Bo']);

    for (const [url, expected] of [
      [`${site}/login`, ['cy@example.test', '']],
      [`${site}/login`, ['', '']],
      [sites.https('shop.test') + '/join', ['', '', '']],
    ]) {
      await page.goto(url);
      await input(page, 'Email').fill(expected[0]);
      await shortcutLeaves(expected);
    }
  });

  test('the shortcut fills no other account than the one that the page has', async () => {
    const [site, veiled] = [sites.https('carry.test'), sites.https('veiled.test')];
    await addLogin('Carry', site);
    await page.goto(`${site}/named?name=bo@example.test`);
    await shortcutLeaves(['bo@example.test', '']);
    await page.goto(`${site}/named?name=ann@example.test`);
    await pressShortcut();
    await eventually(values).toEqual(filledWith('Carry'));

    const encrypted = ['username', 'password'].map((name) => ({ name, value: `Ann’s ${name}` }));
    await t.owner.createSecret({ title: 'Veiled', source: veiled, fields: encrypted });
    await page.goto(`${veiled}/named?name=bo`);
    await shortcutLeaves(['bo', '']);
    let popup = await popupOn(`${veiled}/login`);
    await fills(popup, popup.keyboard.press('Enter'));
    await page.reload();
    await input(page, 'Email').fill('bo@example.test');
    await shortcutLeaves(['bo@example.test', '']);

    // The first step took another site's login, so the second is not for this site's own.
    popup = await popupOn(`${site}/step1`);
    await (await search(popup, 'Veiled')).click();
    await fills(popup, button(popup, 'Fill this once').click());
    await page.goto(`${site}/step2`);
    await shortcutLeaves(['']);
  });

  test('an expired login is marked, and is no rival to the one that replaces it', async () => {
    const site = sites.https('lapsed.test');
    const { id } = await addLogin('First', site);
    await t.vault.sql(`update secrets set expires_at = now() - interval '1 day' where id = '${id}'`);
    await addLogin('Second', site);
    expect(await rows(await popupOn(`${site}/login`))).toEqual([
      'Fill Second ann@example.test',
      'Fill First ann@example.test Expired',
    ]);
    await pressShortcut();
    await eventually(values).toEqual(filledWith('Second'));
  });

  test('a login that was chosen for a frame does not go to the page around it', async () => {
    const own = sites.https('id.portal.test');
    await addLogin('Portal', own);
    await allowFrames('id.portal.test', `${sites.https('blog.portal.test')}/frames?id=${own}/login`);
    const popup = await popupOn();
    await fills(popup, row(popup, 'Portal').click());
    expect(await values(page.frames()[1])).toEqual(filledWith('Portal'));
    await page.goto(sites.https('blog.portal.test') + '/step2');
    await shortcutLeaves(['']);
  });

  test('a frame that resets a password can update its login, unless the page is HTTP', async () => {
    const framed = `/frames?id=${sites.https('id.portal.test')}/reset`;
    let popup = await popupOn(sites.https('other.test') + framed);
    await button(popup, 'Generate password').click();
    await input(popup, 'Save as').selectOption('Update Portal · ann@example.test');

    popup = await popupOn(sites.http('other.test') + framed);
    await button(popup, 'Generate password').click();
    await sees(popup, 'gets no password there');
  });

  test('saves a typed login, and updates it with its other fields kept', async () => {
    const site = sites.https('www.club.test');
    let popup = await popupOn(`${site}/login?token=not-kept`);
    await button(popup, 'Save typed login').click();
    await sees(popup, 'No password is typed');

    async function typeAndSave(password: string, verb: string) {
      await extension.closePopup();
      await input(page, 'Email').fill('bo@example.test');
      await input(page, 'Password').fill(password);
      popup = await popupOn();
      await button(popup, 'Save typed login').press('Enter');
      await button(popup, verb).waitFor();
      expect(await seriousAxeProblems(popup)).toEqual([]);
      await input(popup, 'User name').press('Enter');
      await sees(popup, 'Saved in “club.test');
      return (await t.owner.ok('GET', 'secrets?q=club.test')).items;
    }
    const [{ id, fields }] = await typeAndSave(' first <b> ', 'Save');
    expect(fields.map(({ encrypted }) => encrypted)).toEqual([false, true, false]);
    expect(await t.owner.reveal(id)).toEqual({
      username: 'bo@example.test',
      password: ' first <b> ',
      url: site,
    });

    await t.owner.ok('PATCH', `secrets/${id}`, { fields: [...fields, { name: 'pin', value: '1234' }] });
    expect(await typeAndSave('second', 'Update')).toMatchObject([{ id, has_passphrase: false }]);
    expect(await t.owner.reveal(id)).toEqual({
      username: 'bo@example.test',
      password: 'second',
      url: site,
      pin: '1234',
    });
  });

  test('a generated password is stored before it is filled, and a change gets the old one too', async () => {
    const site = sites.https('forum.test');
    let popup = await popupOn(`${site}/join`);
    await button(popup, 'Generate password').click();
    await input(popup, 'User name').fill('cy@example.test');
    expect(await seriousAxeProblems(popup)).toEqual([]);
    await popup.route('**/api/v1/secrets', (route) => route.abort(), { times: 1 });
    await button(popup, 'Save and fill').click();
    await sees(popup, 'No gnexus-creds server answers');
    expect(await values()).toEqual(['', '', '']);
    await button(popup, 'Save and fill').click();
    await sees(popup, 'The password is filled in');
    const [{ id }] = (await t.owner.ok('GET', 'secrets?q=forum.test')).items;
    const { password: first } = await t.owner.reveal(id);
    expect(first).toHaveLength(16);
    expect(await values()).toEqual(['cy@example.test', first, first]);

    popup = await popupOn(`${site}/change`);
    await button(popup, 'Generate password').click();
    await button(popup, 'Update and fill').click();
    await sees(popup, 'The earlier version stays');
    const { password: second, username } = await t.owner.reveal(id);
    expect([second === first, username]).toEqual([false, 'cy@example.test']);
    expect(await values()).toEqual([first, second, second]);

    // The site refuses it, so the first is still the one that works.
    popup = await popupOn(`${site}/change`);
    await button(popup, 'Generate password').click();
    await button(popup, 'Update and fill').click();
    await input(popup, 'Did the site accept the last generated password?').selectOption('refused');
    await button(popup, 'Update and fill').click();
    await sees(popup, 'The earlier version stays');
    const { password: third } = await t.owner.reveal(id);
    expect(await values()).toEqual([first, third, third]);

    // Refused again, on a page that keeps the old password in its box. Then the popup closes in mid-save.
    popup = await popupOn();
    await button(popup, 'Generate password').click();
    await input(popup, 'Did the site accept the last generated password?').selectOption('refused');
    await popup.route(`**/secrets/${id}`, () => undefined);
    const [held] = await Promise.all([
      popup.waitForRequest((sent) => sent.method() === 'PATCH'),
      button(popup, 'Update and fill').click(),
    ]);
    await t.owner.ok('PATCH', `secrets/${id}`, held.postDataJSON());
    popup = await popupOn(`${site}/change`);
    await sees(popup, 'The popup closed too soon.');
    await button(popup, 'Generate password').click();
    await input(popup, 'Did the site accept the last generated password?').selectOption('refused');
    await button(popup, 'Update and fill').click();
    await sees(popup, 'The earlier version stays');
    expect((await values())[0]).toBe(first);

    // A second account in the same tab, before its name is typed or on a step that has none.
    for (const path of ['/reset', '/join']) {
      popup = await popupOn(site + path);
      expect(await popup.getByText('closed too soon').count()).toBe(0);
      await button(popup, 'Generate password').click();
      expect(await input(popup, 'Save as').inputValue()).toBe('');
    }
    await input(popup, 'User name').fill('di@example.test');
    await input(popup, 'Save as').selectOption(id);
    await sees(popup, 'This replaces the account of cy@example.test');
  });

  test('a login that agents reach, or that is for another host, is updated only by choice and with a warning', async () => {
    await addLogin('Bot', sites.https('git.test'), { allow_mcp: true });
    await addLogin('Campus', sites.https('id.campus.test'));
    for (const [url, start, title, warning] of [
      [sites.https('git.test') + '/login', 'Save typed login', 'Bot', 'This login is open to agents'],
      [
        sites.https('student.campus.test') + '/change',
        'Generate password',
        'Campus',
        'saved for id.campus.test',
      ],
    ]) {
      await extension.closePopup();
      await page.goto(url);
      if (title === 'Bot')
        for (const field of await page.locator('input').all()) await field.fill('ann@example.test');
      const popup = await popupOn();
      await button(popup, start).click();
      expect(await input(popup, 'Save as').inputValue()).toBe('');
      await input(popup, 'Save as').selectOption(`Update ${title} · ann@example.test`);
      await sees(popup, warning);
    }
  });

  test('a revoked token stops it at once, and disconnecting revokes', async () => {
    const { settings } = extension;
    const [{ id }] = (await t.owner.ok('GET', 'api-tokens')).items.filter(({ connection }) => connection);
    const popup = await popupOn(sites.https('shop.test') + '/login');
    await t.owner.ok('DELETE', `api-tokens/${id}`);
    await row(popup, 'Shop').click();
    await sees(popup, 'The token has been revoked.');
    expect(await values()).toEqual(['', '']);

    await extension.closePopup();
    await settings.bringToFront();
    // Under a driver every tab counts as shown.
    await settings.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
    for (const host of ['widgets.test', 'id.portal.test'])
      await button(settings, `Remove https://${host}/*`).click();
    await eventually(() =>
      settings.evaluate(async () => (await chrome.permissions.getAll()).origins),
    ).toEqual([]);
    await button(settings, 'Connect again').click();
    await input(settings, 'Server address').waitFor();
    await extension.connect(t.owner);
    await sees(settings, 'It reaches the vault of');
    await button(settings, 'Disconnect').click();
    await input(settings, 'Server address').waitFor();
    expect((await t.owner.events())[0]).toMatchObject({ action: 'api_token.revoked' });
  });

  test('a limited token files a new login where it reaches it, or says that it cannot', async () => {
    const { settings } = extension;
    const site = sites.https('narrow.test');
    const { id } = await addLogin('Untagged', site);
    await extension.connect(t.owner, { tags: ['web'], categories: ['Sites'] });
    let popup = await popupOn(`${site}/join`);
    await sees(popup, 'limited to some secrets, and none has this site’s address');
    await button(popup, 'Generate password').click();
    await input(popup, 'File under').selectOption('Category: Sites');
    expect(await seriousAxeProblems(popup)).toEqual([]);
    await button(popup, 'Save and fill').click();
    await sees(popup, 'The password is filled in');
    popup = await popupOn();
    await button(popup, 'Save typed login').click();
    await input(popup, 'Save as').selectOption('');
    await button(popup, 'Save').click();
    await sees(popup, 'Saved in');
    const filed = async (query: string) => (await t.owner.ok('GET', `secrets?${query}`)).total;
    expect([await filed('category=Sites'), await filed('tag=web')]).toEqual([1, 1]);

    await extension.closePopup();
    await settings.bringToFront();
    await button(settings, 'Disconnect').click();
    await extension.connect(t.owner, { secret_ids: [id] });
    popup = await popupOn(`${site}/join`);
    await button(popup, 'Generate password').click();
    await sees(popup, 'it can make no new login');
    expect(await button(popup, 'Save and fill').isDisabled()).toBe(true);

    await extension.closePopup();
    await settings.bringToFront();
    await button(settings, 'Disconnect').click();
    await extension.connect(t.owner, { scopes: ['reveal'] });
    await sees(settings, 'Its token may not find secrets');
    await sees(await extension.openPopup(page), 'To allow more, disconnect');
  });
});
