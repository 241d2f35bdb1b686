import { describe, expect, test } from 'vitest';
import { seriousAxeProblems } from '../../../tests/support/browser.ts';
import {
  downloaded,
  EXAMPLE,
  fill,
  importText,
  PATIENT,
  press,
  reload,
  showJson,
  STATE_KEY,
  storedState,
  useCalculator,
} from './browser.ts';

const open = useCalculator();
const payouts = (page) => page.locator('.payout').allTextContents();
const status = (page) => page.textContent('#status');

test('from disk, a show is priced, paid out, reloaded, exported, cleared and imported', async () => {
  const page = await open();
  expect(await page.textContent('h1')).toBe('Fire show calculator');

  await fill(page, EXAMPLE);
  for (const name of ['Artist 1', 'Artist 2']) {
    await page.getByLabel('From the list').selectOption(name);
    await page.getByRole('button', { name: 'Add' }).first().click();
  }
  expect(await page.textContent('#Na')).toBe('2');
  expect(await page.inputValue('#S')).toBe('410.00');

  for (const role of [
    'Organizer: Artist 1',
    'Director: Artist 1',
    'Director: Artist 2',
    'Technician: Artist 2',
    'Commissioner: Artist 1',
  ]) {
    await page.getByLabel(role).check();
  }
  const expectWholeShow = async () => {
    expect(await page.inputValue('#S')).toBe('410.00');
    expect(await page.textContent('#S-mark')).toBe('calculated');
    expect(await payouts(page)).toEqual(['115.00', '85.00']);
    expect(await page.textContent('#paid-out')).toBe('200.00');
  };
  await expectWholeShow();

  await reload(page);
  await expectWholeShow();

  const exported = await downloaded(page, 'Export JSON');
  expect(exported).toBe(await storedState(page));
  await press(page, 'Reset');
  await press(page, 'Clear everything');
  expect([await page.inputValue('#Pz'), await payouts(page)]).toEqual(['', []]);
  await importText(page, exported);
  await expectWholeShow();
});

describe('the figures', () => {
  test('the calculated field follows the others until it is typed in', async () => {
    const page = await open({ stored: showJson() });
    await fill(page, { Pz: '1 500,50' });
    expect(await page.inputValue('#S')).toBe('1,810.50');

    await page.click('#S');
    await page.keyboard.type('510');
    await fill(page, { Pz: '100' });
    expect([await page.inputValue('#S'), await page.textContent('#S-mark')]).toEqual(['510', '']);
    expect(await status(page)).toBe('Surplus of 70.00. It balances at S = 410.00.');
    expect(await page.textContent('#affordable')).toContain(': 3.');

    await fill(page, { S: '310' });
    expect(await status(page)).toContain('Shortfall of 70.00');
    // Of the price, 310, and not of the costs, 380.
    expect(await page.locator('.legend li').allTextContents()).toEqual([
      'Materials 68%',
      'Artists’ fees 45%',
      'Royalties 10%',
      'Shortfall 23%',
    ]);
  });

  test('with no artist, no price is advised', async () => {
    const page = await open({ stored: showJson({ roster: [] }) });
    expect(await page.inputValue('#S')).toBe('');
    expect(await status(page)).toContain('pay nobody. Add an artist');
    await fill(page, { S: '1500 UAH' });
    expect(await status(page)).toBe(
      'Surplus of 903.00. There is no artist on the roster yet, so no fee is counted.',
    );
  });

  test('a cut file is explained in the language of the page', async () => {
    const page = await open({ locale: 'ru-RU' });
    const buffer = Buffer.from(showJson().slice(0, -20));
    await page.setInputFiles('[type=file]', { name: 'шоу', mimeType: 'application/json', buffer });
    const message = await page.textContent('#toast p');
    expect(message).toContain('обрезаны');
    expect(message.replace('JSON', '')).not.toMatch(/[a-z]/i);
  });

  test('a field emptied in order to retype it is not filled in under the typist', async () => {
    const page = await open({ stored: showJson({ fields: { S: '410' } }) });
    await fill(page, { Z: '' });
    expect(await page.getAttribute('#Z', 'placeholder')).toBe('70.00');
    await page.keyboard.type('80');
    expect(await page.inputValue('#Z')).toBe('80');
    await fill(page, { Z: '' });
    await page.keyboard.press('Tab');
    expect(await page.inputValue('#Z')).toBe('70.00');
  });

  test('choosing another unknown keeps the last result, and a rounding remainder is shown', async () => {
    const page = await open({ stored: showJson() });
    await press(page, 'Z');
    expect(await page.inputValue('#S')).toBe('410.00');
    await fill(page, { S: '410.10' });
    expect(await page.inputValue('#Z')).toBe('70.04');
    expect(await page.textContent('#reconciliation')).toContain('Rounding remainder−0.01');
  });

  test('figures that cannot be worked out get a reason and no budget', async () => {
    const page = await open({ stored: showJson() });
    for (const [fields, message] of [
      [{ Pz: '' }, 'Still empty: S, Pz.'],
      [{ S: '300' }, 'Pz would be negative: the price S is 10.00 too low'],
      [{ Pz: '100', Nl: '0', Lz: '' }, 'Lz cannot be calculated while Nl is 0'],
      [{ Nl: '1,500' }, 'Type “1500” or “1,50”.'],
    ]) {
      await fill(page, fields);
      const text = await page.innerText('body');
      expect(text).toContain(message);
      expect(text).not.toMatch(/NaN|Infinity|undefined/);
      expect(await payouts(page)).toEqual(['—', '—']);
    }
    await press(page, 'Export JSON');
    expect(await page.textContent('#toast')).toContain('Correct this before exporting. Nl:');
  });
});

test('the roster works by keyboard, keeps names as text, and refuses a repeat', async () => {
  const page = await open({ stored: showJson({ roster: [] }) });
  const name = '<b>Duo</b> & "Co"';
  await page.focus('#typed-name');
  for (const typed of [name, name.toUpperCase()]) {
    await page.keyboard.insertText(typed);
    await page.keyboard.press('Enter');
  }
  expect(await page.textContent('#add-refusal')).toContain('is already on the roster');
  expect(await page.locator('#roster tbody th').allTextContents()).toEqual([name]);

  for (const key of ['Tab', 'Tab', 'Tab', 'Space', 'Tab', 'Space']) await page.keyboard.press(key);
  expect(await payouts(page)).toEqual(['85.00']);
  for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  expect(await payouts(page)).toEqual([]);
  await press(page, 'Undo');
  expect(await payouts(page)).toEqual(['85.00']);
});

describe('nothing is lost', () => {
  test('to a bad import, a cancelled reset, or an import that is undone', async () => {
    const page = await open({ stored: showJson() });
    expect(await importText(page, showJson({ fields: { Tz: 'fifty' } }))).toContain(
      'not imported. Tz: Type a number',
    );
    await press(page, 'Close');
    await press(page, 'Reset');
    await page.keyboard.press('Enter');
    expect(await storedState(page)).toBe(showJson());

    await importText(page, showJson({ fields: { Z: '140' } }));
    expect(await page.inputValue('#S')).toBe('610.00');
    await press(page, 'Undo');
    expect(await page.inputValue('#S')).toBe('410.00');
  });

  test('when stored state is damaged: it outlives edits and a reset until it is discarded', async () => {
    const damaged = showJson().slice(0, -9);
    const page = await open({ stored: damaged });
    expect(await page.textContent('#storage-warnings')).toContain('not valid JSON');
    expect(await storedState(page)).toBe(damaged);

    await press(page, 'Reset');
    await press(page, 'Clear everything');
    await fill(page, { Pz: '5' });
    await reload(page);
    expect(await downloaded(page, 'Download it')).toBe(damaged);

    await press(page, 'Discard it');
    await press(page, 'Discard it');
    expect(await page.evaluate(() => Object.keys(localStorage))).toEqual([STATE_KEY]);
    expect([await page.textContent('#storage-warnings'), await page.inputValue('#Pz')]).toEqual(['', '5']);
  });

  test('when storage is too full to copy damaged state: the page says it is not saving', async () => {
    const damaged = 'x'.repeat(3_000_000);
    const page = await open({ stored: damaged });
    await fill(page, EXAMPLE);
    expect(await page.textContent('#storage-warnings')).toContain('not saving your changes');
    await page.getByLabel('From the list').selectOption('Artist 1');
    await page.getByRole('button', { name: 'Add' }).first().click();
    expect(await page.inputValue('#S')).toBe('310.00');
    expect(await page.evaluate((key) => localStorage[key].length, STATE_KEY)).toBe(damaged.length);
  });

  test('to a second tab, which follows the first', async () => {
    const first = await open({ stored: showJson() });
    const second = await first.context().newPage();
    await second.goto(first.url());
    await fill(second, { Pz: '200' });
    await expect.poll(() => first.inputValue('#S'), PATIENT).toBe('510.00');
  });
});

test('language and theme follow the browser until they are switched, and the choice is kept', async () => {
  const page = await open({
    stored: showJson({ fields: { Pz: '1,500.50' } }),
    locale: 'ru-RU',
    colorScheme: 'dark',
  });
  expect([await page.getAttribute('html', 'lang'), await page.inputValue('#S')]).toEqual([
    'ru',
    '1\u00a0810,50',
  ]);
  await press(page, 'Тёмная тема');
  await press(page, 'EN');
  await reload(page);
  expect(await status(page)).toBe('Show price: S = 1,810.50.');
  expect(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme)).toBe('light');
});

test.each([
  ['en-US', 'light', 1280],
  ['ru-RU', 'dark', 320],
])('in %s and %s, %i px wide, the page fits and is accessible', async (locale, colorScheme, width) => {
  const roster = [{ name: 'Ш'.repeat(60), roles: ['artist', 'director'] }];
  const stored = showJson({ fields: { Pz: '99 999 999 999' }, title: 'Ш'.repeat(80), roster });
  const page = await open({ stored, locale, colorScheme, viewport: { width, height: 800 } });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  expect(await seriousAxeProblems(page)).toEqual([]);
});

test('the budget prints on one page with its bar and every payout, up to a full roster', async () => {
  const page = await open({ colorScheme: 'dark' });
  const roles = ['artist', 'organizer', 'director', 'technician', 'commissioner'];
  for (const people of [10, 22, 60]) {
    const roster = Array.from({ length: people }, (_, index) => ({
      name: `${index} ${'Артист с длинным именем '.repeat(3)}`.slice(0, 60),
      roles,
    }));
    await page.emulateMedia({ media: 'screen' });
    await importText(page, showJson({ fields: { S: '900000' }, title: 'Шоу огня '.repeat(8), roster }));
    await press(page, 'Close');
    await page.emulateMedia({ media: 'print' });
    expect(await page.locator('.payouts li:visible').count()).toBe(people);
    expect(await page.locator('.bar > :visible').count()).toBe(4);
    expect(await page.locator(':is(input, button):visible').count()).toBe(0);
    for (const format of ['A4', 'Letter']) {
      const pdf = (await page.pdf({ format })).toString('latin1');
      expect(pdf.match(/\/Type \/Page\b/g), `${people} people on ${format}`).toHaveLength(1);
    }
  }
});
