import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Browser } from 'playwright-core';
import type { Outcome, Trial } from './judge.ts';

const STAGE = 'http://localhost/';
const NOTHING_BUT_STYLE = "default-src 'none'; style-src 'unsafe-inline'; form-action 'none'";

declare const scorer: { attempt: (trial: Trial) => Outcome[] };

/** Opens a page that runs no script of a capture's and sends no request, and returns a way to try captures in it. */
export async function openStage(browser: Browser): Promise<(trial: Trial) => Promise<Outcome[]>> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('in-page.ts', import.meta.url))],
    bundle: true,
    write: false,
    globalName: 'scorer',
    footer: { js: 'globalThis.scorer = scorer;' },
  });
  const context = await browser.newContext({ offline: true, viewport: { width: 1280, height: 800 } });
  await context.route('**', (route) => route.abort());
  await context.route(
    STAGE,
    (route) =>
      route.fulfill({
        contentType: 'text/html',
        headers: { 'content-security-policy': NOTHING_BUT_STYLE },
        body: '<!doctype html>',
      }),
    { times: 1 },
  );
  const page = await context.newPage();
  await page.goto(STAGE);
  await page.evaluate(outputFiles[0]?.text ?? '');
  return (trial) => page.evaluate((given) => scorer.attempt(given), trial);
}
