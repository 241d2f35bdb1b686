import { setTimeout as sleep } from 'node:timers/promises';
import { startSites } from '../tests/extension/sites.ts';
import { launchWithExtension, type Extension } from '../tests/support/extension.ts';
import { median } from './measure.ts';
import { startStoreWith } from './store.ts';
import { report, rounded, type Settings } from './table.ts';

const OPENINGS = 15;
/** Long enough for the popup to be done before it is looked at, and for the browser to clear up after it. */
const PAUSE_MS = 800;

interface Opening {
  rows: number;
  /** The browser's own records, in milliseconds since 1970. */
  startedAt: number;
  paintedAt: number;
}

/** The popup's first text is its matches, unless they take so long that it says it is looking. */
const READ_OPENING = `({
  rows: document.querySelectorAll('.login').length,
  startedAt: performance.timeOrigin,
  paintedAt: performance.timeOrigin + Math.max(
    performance.getEntriesByName('first-contentful-paint')[0].startTime,
    ...performance.getEntriesByType('resource').map(({ responseEnd }) => responseEnd)),
})`;

async function targetAt({ devtools }: Extension, file: string): Promise<string | undefined> {
  const { targetInfos } = await devtools.send('Target.getTargets');
  return targetInfos.find(({ url }) => url.startsWith('chrome-extension:') && url.endsWith(file))?.targetId;
}

/** As the browser does after 30 idle seconds. The next popup then needs a new process. */
async function putToSleep(extension: Extension): Promise<void> {
  const targetId = await targetAt(extension, 'background.js');
  if (targetId) await extension.devtools.send('Target.closeTarget', { targetId });
  await sleep(PAUSE_MS);
}

/** No debugger is attached until the popup has finished. */
async function readAndClose(extension: Extension): Promise<Opening> {
  const { devtools } = extension;
  const targetId = (await targetAt(extension, 'popup.html')) ?? '';
  const { sessionId } = await devtools.send('Target.attachToTarget', { targetId });
  const answer = new Promise<string>((resolve) =>
    devtools.once('Target.receivedMessageFromTarget', ({ message }) => resolve(message)),
  );
  const call = {
    id: 1,
    method: 'Runtime.evaluate',
    params: { expression: READ_OPENING, returnByValue: true },
  };
  await devtools.send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify(call) });
  const opening = JSON.parse(await answer).result.result.value as Opening | undefined;
  if (!opening?.rows) throw new Error('The popup shows no matches.');
  await devtools.send('Target.closeTarget', { targetId });
  return opening;
}

/** The real popup in Chromium, from the press of the toolbar button until its matches are painted. */
export async function popup({ scale }: Settings): Promise<void> {
  const { vault, owner } = await startStoreWith(Math.round(10_000 * scale), true);
  const sites = await startSites();
  const extension = await launchWithExtension(vault.url, { drivesPopup: false });
  try {
    await extension.connect(owner);
    const page = await extension.context.newPage();
    await extension.settings.close();

    async function openingOn(
      origin: string,
      before?: () => Promise<void>,
    ): Promise<{ value: number; unit: 'ms'; from: string }> {
      const turns: (Opening & { pressedAt: number })[] = [];
      for (let turn = 0; turn <= OPENINGS; turn++) {
        await before?.();
        await page.goto(`${origin}/login`);
        const press = await extension.toolbarButton(page);
        await sleep(PAUSE_MS);
        const pressedAt = Date.now();
        await press();
        await sleep(PAUSE_MS);
        turns.push({ ...(await readAndClose(extension)), pressedAt });
      }
      const until = (moment: 'startedAt' | 'paintedAt'): number =>
        median(turns.slice(1).map((turn) => turn[moment] - turn.pressedAt));
      const from = `${turns[0]?.rows} rows; its page starts after ${rounded(until('startedAt'))} ms`;
      return { value: until('paintedAt'), unit: 'ms', from };
    }

    const site = sites.https('www.shop.test');
    const fields = [
      { name: 'username', value: 'ann', encrypted: false },
      { name: 'password', value: 'example-only' },
    ];
    for (const source of [site, site, 'https://id.shop.test'])
      await owner.createSecret({ title: 'Shop', source, fields });
    report('Popup opens with its matches', { ...(await openingOn(site)), atMost: 150 });
    report(
      'Popup, with every secret on the page’s domain',
      await openingOn(sites.https('production.team-0.example.test')),
    );
    report('Popup, when the extension has gone to sleep', await openingOn(site, () => putToSleep(extension)));
  } finally {
    sites.close();
    await extension.close();
  }
}
