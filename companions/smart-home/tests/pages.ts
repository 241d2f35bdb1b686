import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { launchBrowser, seriousAxeProblems } from '../../../tests/support/browser.ts';
import { buildClient } from '../server/build.ts';
import { startProxy, startSimulator } from './servers.ts';

export const built = { folder: '' };
let browser;

beforeAll(async () => {
  vi.stubEnv('NODE_ENV', 'production');
  built.folder = mkdtempSync(join(tmpdir(), 'smart-home-test-'));
  [browser] = await Promise.all([launchBrowser(), buildClient(built.folder)]);
});

afterAll(async () => {
  await browser?.close();
  rmSync(built.folder, { recursive: true, force: true });
});

export const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });
export const button = (within, name) => within.getByRole('button', { name, exact: typeof name === 'string' });
export const sees = (within, text) => within.getByText(text).first().waitFor();
export const gone = (locator) => locator.waitFor({ state: 'detached' });

/** A browser tab in front of the proxy and a fresh simulator. Any script error fails the test. */
export async function newSession({ forms, ...contextOptions }: any = {}) {
  const server = await startSimulator(forms);
  const url = await startProxy(server.url, { folder: built.folder });
  const context = await browser.newContext({ locale: 'en-GB', reducedMotion: 'reduce', ...contextOptions });
  // A held call must wait for the test, however busy the machine is. api.test.ts covers time-outs.
  await context.addInitScript(() => (AbortSignal.timeout = () => new AbortController().signal));
  const page = await context.newPage();
  const errors: string[] = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on(
    'console',
    (message) => /Content Security|Error:/.test(message.text()) && errors.push(message.text()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });

  const dialog = (name) => page.getByRole('dialog', { name, exact: true });
  return {
    server,
    url,
    page,
    dialog,
    visit: (route) => page.goto(`${url}/#${route}`),
    press: (name) => button(page, name).click(),
    row: (text) => page.getByRole('row').filter({ hasText: text }),
    toast: (text) => sees(page.locator('[aria-live]'), text),
    confirm: (title, label) => button(dialog(title), label).click(),
    expectAccessible: async () => expect(await seriousAxeProblems(page)).toEqual([]),
  };
}

/** A key/value list as an object. */
export const fieldsOf = (dialog) =>
  dialog
    .locator('dt')
    .evaluateAll((terms) =>
      Object.fromEntries(terms.map((term) => [term.textContent, term.nextElementSibling.textContent.trim()])),
    );

export const invalidFields = (dialog) =>
  dialog
    .locator('[aria-invalid=true]')
    .evaluateAll((inputs) => inputs.map((input) => input.labels[0].textContent));

export async function editInline(dialog, field, value) {
  await button(dialog, new RegExp(`^Edit ${field}:`)).click();
  await dialog.getByRole('textbox').fill(value);
  await button(dialog, `Save ${field}`).click();
}

export async function placeIn(dialog, area) {
  await dialog.getByRole('combobox').fill(area.slice(1, 5));
  await dialog.getByRole('option', { name: area, exact: true }).click();
  await button(dialog, 'Place').click();
}

/** Waits until nothing in the element is busy, since a busy button ignores clicks. */
export const settled = (within) => eventually(() => within.locator('[aria-busy=true]').count()).toBe(0);
