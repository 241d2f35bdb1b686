import assert from 'node:assert/strict';
import { connectAgent } from '../../tests/support/mcp.ts';
import { waitFor } from '../../tests/support/processes.ts';
import { launchFirefox, PATIENCE_MS, PUPPETEER } from '../launch-firefox.ts';
import type { Program } from '../program.ts';

const control = (name: string): string =>
  `::-p-xpath(//*[self::a or self::button or self::label][normalize-space()="${name}" or @aria-label="${name}"])`;

/** Takes Firefox from PATH. */
export const firefox: Program = {
  packages: PUPPETEER,
  async check(stage) {
    const { vault, step } = stage;
    const browser = await launchFirefox(stage);
    console.log(`  ${await browser.version()}`);
    const page = await browser.newPage();
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    page.setDefaultTimeout(PATIENCE_MS);
    await page.setViewport({ width: 1280, height: 900 });

    const text = async (): Promise<string> => String(await page.evaluate('document.body.innerText'));
    const click = (name: string): Promise<void> => page.locator(control(name)).click();
    const sees = (pattern: RegExp): Promise<string> =>
      waitFor(String(pattern), async () => pattern.exec(await text())?.[0], PATIENCE_MS);
    async function type(label: string, value: string, within = ''): Promise<void> {
      await page.locator(`::-p-xpath(//*[@id=${within}//label[normalize-space()="${label}"]/@for])`).click();
      await page.keyboard.type(value);
    }

    try {
      await step('a link signs in, and a secret is made', async () => {
        await page.goto(await vault.loginLink());
        await click('Add your first secret');
        await type('Title', 'Staging database');
        await type('Value', 'app', '//*[@aria-label="Field 1"]');
        await type('Value', 's3cret value', '//*[@aria-label="Field 2"]');
        await click('Agents (MCP)');
        await page.locator('input[type=radio][value=allow]').click();
        await click('Save');
        await waitFor('its page', () => /secrets\/[\da-f-]{36}$/.test(page.url()), PATIENCE_MS);
        await sees(/Edit/);
      });
      const id = page.url().slice(-36);

      await step('its password is hidden, copied and revealed', async () => {
        assert.doesNotMatch(await text(), /s3cret/);
        await page.keyboard.press('c');
        await sees(/copied/i);
        await page.keyboard.press('r');
        await sees(/s3cret value/);
        await page.keyboard.press('/');
        await waitFor('the search', () => page.evaluate('document.activeElement.matches("input")'));
        await page.keyboard.down('Control');
        await page.keyboard.press('v');
        await page.keyboard.up('Control');
        assert.equal(await page.evaluate('document.activeElement.value'), 's3cret value');
        await page.goto(page.url());
      });

      await step('an agent reveals it with a token made on the page', async () => {
        await click('API tokens');
        await click('New token');
        await type('Name', 'My agent');
        await page.locator('input[type=radio][value=revealingAgent]').click();
        await click('Create token');
        const findToken = async (): Promise<string | undefined> =>
          /gcr_\w{81}/.exec(String(await page.evaluate('document.body.textContent')))?.[0];
        const agent = await connectAgent(vault.url, await waitFor('the token', findToken), '2.x');
        await click('Done');
        const { fields } = await agent.ok('reveal_secret', { secret_id: id, fields: ['password'] });
        assert.equal(fields[0].value, 's3cret value');
        await agent.close();
      });

      await step('the audit log shows it, and no page threw an error', async () => {
        await click('Audit log');
        await sees(/My agent\s+revealed password of\s+Staging database/);
        await sees(/The log is intact/);
        assert.deepEqual(errors, []);
      });
    } catch (error) {
      console.error(await text(), errors);
      throw error;
    } finally {
      await browser.close();
    }
  },
};
