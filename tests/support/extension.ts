// The extension as a person has it: downloaded from the server, unzipped, and loaded in a whole Chromium.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { chromium, type Page } from 'playwright-core';
import { extensionDownload, type ExtensionBrowser } from '../../src/contract/extension.ts';
import type { Api } from './api.ts';
import { findWholeChromium } from './browser.ts';
import { tempFolder, waitFor } from './processes.ts';

/** Gives the folder that it is unzipped in. */
export async function downloadExtension(serverUrl: string, browser: ExtensionBrowser) {
  const reply = await fetch(serverUrl + extensionDownload(browser));
  if (!reply.ok) throw new Error(`The download answered ${reply.status}.`);
  const folder = tempFolder();
  for (const [name, bytes] of Object.entries(unzipSync(new Uint8Array(await reply.arrayBuffer())))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

/** Every name under `.test` is this machine, and no other name resolves. Driving a popup slows its start. */
export async function launchWithExtension(serverUrl: string, { drivesPopup = true } = {}) {
  // A popup starts as a target of the type "other", which Playwright would let go.
  process.env.PW_CHROMIUM_ATTACH_TO_OTHER = drivesPopup ? '1' : '';
  const executablePath = findWholeChromium();
  if (!executablePath)
    throw new Error('This needs Chromium or Chrome, not its headless shell. See CHROMIUM_PATH.');
  const folder = await downloadExtension(serverUrl, 'chromium');
  const context = await chromium.launchPersistentContext('', {
    executablePath,
    viewport: null,
    ignoreDefaultArgs: ['--disable-extensions'],
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--window-size=1280,900',
      '--screen-info={1280x900}',
      '--no-proxy-server',
      '--ignore-certificate-errors',
      '--enable-unsafe-extension-debugging',
      '--host-resolver-rules=MAP *.test 127.0.0.1, MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  context.setDefaultTimeout(30_000);
  const devtools = await context.browser()!.newBrowserCDPSession();
  const { id } = await devtools.send('Extensions.loadUnpacked', { path: folder });
  const pageAt = (name: string) =>
    waitFor(name, () => context.pages().find((page) => page.url() === `chrome-extension://${id}/${name}`));

  /** Does what a person does on the browser's page for extensions, or in one of its prompts. */
  async function manage(method: string, ...args: unknown[]) {
    const manager = await context.newPage();
    await manager.goto('chrome://extensions');
    await manager.evaluate(`chrome.developerPrivate.${method}(...${JSON.stringify(args)})`);
    await manager.close();
  }
  const settings = await pageAt('connect.html');
  // A button that is not pinned first slides into the toolbar, for a quarter of a second.
  await manage('updateExtensionConfiguration', { extensionId: id, pinnedToToolbar: true });

  const extension = {
    context,
    devtools,
    consentTo: (pattern: string) => manage('addHostPermission', id, pattern),
    /** The page that opens on installing. */
    settings,
    worker: () => waitFor('the service worker', () => context.serviceWorkers()[0]),
    popup: () => pageAt('popup.html'),

    /** Gives the press of the toolbar button on this tab. The browser grants `activeTab`, and opens the real popup. */
    async toolbarButton(page: Page) {
      await extension.closePopup();
      await page.bringToFront();
      const { targetInfos } = await devtools.send('Target.getTargets', { filter: [{ type: 'tab' }] });
      const { targetId } = targetInfos.find(({ url }) => url === page.url())!;
      return () => devtools.send('Extensions.triggerAction', { id, targetId });
    },

    async openPopup(page: Page) {
      await (
        await extension.toolbarButton(page)
      )();
      return extension.popup();
    },

    async closePopup() {
      for (const page of context.pages()) if (page.url().endsWith('/popup.html')) await page.close();
    },

    /** Through the device flow, with the owner's answer given over the API. */
    async connect(owner: Api, terms = {}) {
      await settings.getByLabel('Server address').fill(serverUrl);
      await settings.getByRole('button', { name: 'Connect' }).click();
      const user_code = await settings.getByText(/^[A-Z]{4}-[A-Z]{4}$/).innerText();
      const allow = { name: 'Extension', scopes: ['read', 'write', 'reveal'], ...terms };
      await owner.ok('POST', 'connections/device', { user_code, allow });
      await settings.getByRole('heading', { name: 'Connected' }).waitFor();
    },

    async close() {
      await context.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return extension;
}

export type Extension = Awaited<ReturnType<typeof launchWithExtension>>;
