import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { startSites } from '../../tests/extension/sites.ts';
import { downloadExtension } from '../../tests/support/extension.ts';
import { waitFor } from '../../tests/support/processes.ts';
import { launchFirefox, PATIENCE_MS, PUPPETEER } from '../launch-firefox.ts';
import type { Program } from '../program.ts';

/** No driver sees into Firefox's popup, so keys go to it after a pause. */
const DRAWING_MS = 3000;
const VALUES = '[...(window.root ?? document).querySelectorAll("input")].map((input) => input.value)';
const FILLED = ['ann@example.test', 'pässword 1'];

/** Firefox in a window, driven by real key presses. Takes Firefox, Xvfb and xdotool from PATH. */
export const firefoxExtension: Program = {
  packages: { ...PUPPETEER, 'web-ext': '10.9.0' },
  async check(stage) {
    const { vault, owner, step } = stage;
    const folder = await downloadExtension(vault.url, 'firefox');

    await step('web-ext lint finds no error', async () => {
      const lint = [
        stage.installed('web-ext/bin/web-ext.js'),
        'lint',
        '--output=json',
        '--source-dir',
        folder,
      ];
      const output = await stage.run(process.execPath, lint, { env: { NO_UPDATE_NOTIFIER: '1' } });
      const { errors, warnings } = JSON.parse(output) as Record<string, { code: string; file: string }[]>;
      assert.deepEqual(errors, []);
      for (const { code, file } of warnings ?? []) console.log(`  warning: ${code} in ${file}`);
    });

    const screen = stage.start('Xvfb', [
      '-displayfd',
      '1',
      '-screen',
      '0',
      '1280x900x24',
      '-nolisten',
      'tcp',
    ]);
    const DISPLAY = `:${await waitFor('the display', () => /^\d+/.exec(screen.stdout)?.[0])}`;
    const xdotool = (...args: string[]): Promise<string> => stage.run('xdotool', args, { env: { DISPLAY } });
    const [browser, sites] = await Promise.all([launchFirefox(stage, DISPLAY), startSites()]);
    console.log(`  ${await browser.version()}`);
    const page = await browser.newPage();
    // Firefox would open the extension's page in an empty tab.
    await page.goto(`${sites.https('bank.test')}/done`);
    const holds = (expected: string[]): Promise<unknown> =>
      waitFor(
        `${expected}`,
        async () => isDeepStrictEqual(await page.evaluate(VALUES), expected),
        PATIENCE_MS,
      );
    async function keys(...names: string[]): Promise<void> {
      await xdotool('key', '--delay', '150', ...names);
      await sleep(DRAWING_MS);
    }

    const site = sites.https('bank.test');
    const { id } = await owner.createSecret({
      title: 'Bank',
      source: site,
      fields: [
        { name: 'username', value: FILLED[0], encrypted: false },
        { name: 'password', value: FILLED[1] },
        { name: 'totp', value: 'JBSWY3DPEHPK3PXP' },
      ],
    });
    const reveals = async (): Promise<number> =>
      (await owner.events('action=secret.revealed')).filter((event) => event.secret_id === id).length;

    try {
      await step('it connects by the device flow', async () => {
        await xdotool(
          'mousemove',
          '600',
          '700',
          'search',
          '--onlyvisible',
          '--class',
          'firefox',
          'windowfocus',
        );
        await browser.installExtension(folder);
        await sleep(DRAWING_MS);
        await keys('ctrl+a');
        await xdotool('type', vault.url);
        await keys('Return');
        const settings = (await browser.pages()).at(-1);
        const shown = async (pattern: RegExp): Promise<string | undefined> =>
          pattern.exec(String(await settings?.evaluate('document.body.innerText')))?.[0];
        const user_code = await waitFor('the code', () => shown(/[A-Z]{4}-[A-Z]{4}/));
        const allow = { name: 'Firefox', scopes: ['read', 'write', 'reveal'] };
        await owner.ok('POST', 'connections/device', { user_code, allow });
        await waitFor('the connection', () => shown(/Connected/));
      });

      await step('the popup and the shortcut fill two steps and a code', async () => {
        await page.bringToFront();
        await page.goto(`${site}/step1`);
        await keys('ctrl+shift+period');
        await keys('Return');
        await holds([FILLED[0] ?? '', '']);
        await page.goto(`${site}/step2`);
        await keys('ctrl+shift+space');
        await holds(FILLED.slice(1));
        await page.goto(`${site}/step3`);
        await keys('ctrl+shift+space');
        assert.match(String(await page.evaluate(VALUES)), /^\d{6}$/);
      });

      await step('it fills a closed shadow root, and of three frames only the one that shows', async () => {
        await page.goto(`${site}/shadow`);
        await keys('ctrl+shift+space');
        await holds(FILLED);
        const frames = {
          'style=opacity:0': `${site}/login`,
          'id=a': `${sites.https('evil.test')}/login`,
          'id=b': `${site}/login`,
        };
        await page.goto(`${site}/frames?${new URLSearchParams(frames)}`);
        await keys('ctrl+shift+space');
        const all = await Promise.all(page.frames().map((frame) => frame.evaluate(VALUES)));
        assert.deepEqual(all, [[], ['', ''], ['', ''], FILLED]);
      });

      await step(
        'on a look-alike host the shortcut opens the popup, which warns before it fills',
        async () => {
          const before = await reveals();
          await page.goto(`${sites.https('bank.test.evil.test')}/login`);
          await keys('ctrl+shift+space');
          await keys('b', 'a', 'n', 'k');
          await keys('Return');
          assert.deepEqual([await page.evaluate(VALUES), await reveals()], [['', ''], before]);
          await keys('Tab', 'Return');
          await holds(FILLED);
        },
      );

      await step('it stores a generated password, and fills it', async () => {
        await page.goto(`${sites.https('forum.test')}/join`);
        await keys('ctrl+shift+period');
        await keys('Tab', 'Tab', 'Return');
        await keys('Return');
        const [saved] = (await owner.ok('GET', 'secrets?q=forum')).items;
        const { password = '' } = await owner.reveal(saved.id);
        await holds(['', password, password]);
      });
    } finally {
      await browser.close();
      sites.close();
      rmSync(folder, { recursive: true });
    }
  },
};
