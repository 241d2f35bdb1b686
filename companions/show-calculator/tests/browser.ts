import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../../../tests/support/browser.ts';
import { buildPage } from '../build.ts';

export const STATE_KEY = 'mardis_calc_state';
export const EXAMPLE = { S: '', Pz: '100', Tz: '50', Lz: '30', Nl: '2', Z: '70' };
export const PATIENT = { timeout: 20_000 };

export function showJson({ fields = {}, ...rest } = {}) {
  const roster = ['Artist 1', 'Artist 2'].map((name) => ({ name, roles: ['artist'] }));
  return JSON.stringify({
    format: 'mardis_calc',
    version: 1,
    fields: { ...EXAMPLE, ...fields },
    roster,
    ...rest,
  });
}

/** Returns a function that opens the built page from disk, offline, in a profile of its own. */
export function useCalculator() {
  let browser, folder;
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'show-calculator-'));
    await writeFile(join(folder, 'index.html'), await buildPage());
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    await rm(folder, { recursive: true, force: true });
  });

  return async ({ stored, ...options }: any = {}) => {
    const context = await browser.newContext({ locale: 'en-US', offline: true, ...options });
    const page = await context.newPage();
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('request', (request) => /^(http|ws)/.test(request.url()) && faults.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(pathToFileURL(join(folder, 'index.html')).href);
    await page.waitForSelector('main');
    if (stored !== undefined) {
      await page.evaluate(([key, text]) => localStorage.setItem(key, text), [STATE_KEY, stored]);
      await reload(page);
    }
    return page;
  };
}

export async function reload(page) {
  await page.reload();
  await page.waitForSelector('main');
}

export const press = (page, name) => page.getByRole('button', { name, exact: true }).last().click();
export const storedState = (page) => page.evaluate((key) => localStorage.getItem(key), STATE_KEY);

export async function fill(page, fields) {
  for (const [field, text] of Object.entries(fields)) await page.fill(`#${field}`, text);
}

export async function downloaded(page, buttonName) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, buttonName)]);
  return readFile(await download.path(), 'utf8');
}

/** Returns the message the page answers with. */
export async function importText(page, text) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Import JSON')]);
  await chooser.setFiles({ name: 'show.json', mimeType: 'application/json', buffer: Buffer.from(text) });
  return page.textContent('#toast p');
}
