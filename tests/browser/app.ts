// One server and one browser for a test file. Any console error or CSP violation fails the test that caused it.
import type { Browser, BrowserContext, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import type { Api } from '../support/api.ts';
import { launchBrowser } from '../support/browser.ts';
import type { Env } from '../support/processes.ts';
import { startVault, type Vault } from '../support/vault.ts';

const PATIENCE_MS = 30_000;

export function useApp(env: Env = {}) {
  let browser: Browser;
  let contexts: BrowserContext[] = [];
  let errors: string[] = [];
  let expected: RegExp[] = [];

  const app = {
    vault: undefined as unknown as Vault,

    /** Chromium logs every refused request as an error. A test that provokes one names it here. */
    expectRefusals(...reasons: (number | string)[]) {
      expected.push(...reasons.map((reason) => new RegExp(`^Failed to load resource.*${reason}`)));
    },

    /** A new browser, signed in with the session of `api` if one is given. */
    async newPage(api?: Api, options: BrowserContextOptions = {}) {
      const context = await browser.newContext({
        baseURL: app.vault.url,
        viewport: { width: 1280, height: 800 },
        permissions: ['clipboard-read', 'clipboard-write'],
        locale: 'en-US',
        timezoneId: 'UTC',
        reducedMotion: 'reduce',
        ...options,
      });
      contexts.push(context);
      context.setDefaultTimeout(PATIENCE_MS);
      context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      context.on('weberror', (error) => errors.push(String(error.error().stack)));
      await context.addInitScript(() =>
        addEventListener('securitypolicyviolation', (event) =>
          console.error(`CSP: ${event.violatedDirective}`),
        ),
      );
      if (api) {
        const [name, value] = api.headers.cookie.split('=');
        await context.addCookies([{ name, value, url: app.vault.url, httpOnly: true }]);
      }
      return context.newPage();
    },

    /** Leaves a page open for the file's later tests, which is quicker than a new browser for each. */
    keep(page: Page) {
      contexts = contexts.filter((context) => context !== page.context());
      return page;
    },

    /** A person nobody has seen before: their page, and the same session over REST. */
    async newUser(person?: Parameters<Vault['newUser']>[0], options?: BrowserContextOptions) {
      const api = await app.vault.newUser(person);
      return { api, page: await app.newPage(api, options) };
    },
  };

  beforeAll(async () => {
    [app.vault, browser] = await Promise.all([startVault(env), launchBrowser()]);
  });
  afterEach(async () => {
    const unexpected = errors.filter((error) => !expected.some((pattern) => pattern.test(error)));
    await Promise.all(contexts.map((context) => context.close()));
    [contexts, errors, expected] = [[], [], []];
    expect(unexpected).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), app.vault?.stop()]));
  return app;
}

type Scope = Page | Locator;

export const button = (scope: Scope, name: string | RegExp) =>
  scope.getByRole('button', { name, exact: true });
export const link = (scope: Scope, name: string | RegExp) => scope.getByRole('link', { name, exact: true });
export const input = (scope: Scope, label: string) =>
  scope.getByLabel(label, { exact: true }).and(locatorOf(scope, 'input, textarea, select'));
export const dialog = (page: Page, name?: string | RegExp) => page.getByRole('dialog', { name });
export const fieldRow = (page: Page, position: number) =>
  page.getByRole('group', { name: `Field ${position}`, exact: true });
const locatorOf = (scope: Scope, selector: string) =>
  ('page' in scope ? scope.page() : scope).locator(selector);

export const sees = (scope: Scope, text: string | RegExp) =>
  scope.getByText(text).filter({ visible: true }).first().waitFor();
export const eventually = <Value>(read: () => Value | Promise<Value>) =>
  expect.poll(read, { timeout: PATIENCE_MS });

/** An action lasts until all of the page's data has reloaded, and its button ignores a second click until then. */
export const refreshed = (page: Page) =>
  eventually(() =>
    page
      .locator('#app')
      .evaluate((root: any) => root.__vue_app__._context.provides.VUE_QUERY_CLIENT.isFetching()),
  ).toBe(0);

export const clipboard = (page: Page) => page.evaluate(() => navigator.clipboard.readText());

export async function chooseFromMenu(scope: Page, menu: string, item: string) {
  await button(scope, menu).click();
  await scope.getByRole('menuitem', { name: item, exact: true }).click();
}

/** Saves the secret form, and gives the id of the secret whose page opens. */
export async function saveForm(page: Page) {
  await button(page, 'Save').click();
  return openedSecret(page);
}

export async function openedSecret(page: Page) {
  await page.waitForURL(/\/secrets\/[\da-f-]{36}$/);
  await link(page, 'Edit').waitFor();
  return page.url().slice(-36);
}

export async function unlock(page: Page, passphrase: string) {
  await input(dialog(page, 'Enter the passphrase'), 'Passphrase').fill(passphrase);
  await button(page, 'Unlock').click();
}

export async function typeNewPassphrase(page: Page, passphrase: string, again = passphrase) {
  await input(page, 'New passphrase').fill(passphrase);
  await input(page, 'Repeat the passphrase').fill(again);
}

export const importSecrets = (api: Api, secrets: object[]) =>
  api.ok('POST', 'import', { format: 'gnexus-creds-export', version: 1, secrets });
