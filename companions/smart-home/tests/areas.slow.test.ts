import { expect, test } from 'vitest';
import {
  button,
  editInline,
  eventually,
  fieldsOf,
  gone,
  invalidFields,
  newSession,
  placeIn,
  sees,
  settled,
} from './pages.ts';

/** The tree's names, with a dash for each level of depth. */
const outline = (page) =>
  page
    .locator('[aria-level]')
    .evaluateAll((rows) =>
      rows.map((row) => '-'.repeat(row.ariaLevel - 1) + row.querySelector('strong').textContent),
    );

test.each(['current', 'older'])('the tree nests and collapses with %s replies', async (forms) => {
  const { visit, page, press } = await newSession({ forms });
  await visit('/areas/tree');
  await press('Areas inside Ground floor');
  expect(await outline(page)).toEqual([
    'House',
    '-Ground floor',
    '-Upstairs',
    '--Bedroom',
    'Garden',
    '-Greenhouse',
  ]);
  await press('Areas inside Ground floor');
  expect((await outline(page)).slice(1, 4)).toEqual(['-Ground floor', '--Kitchen', '--Living room']);
});

test('areas with broken parents are shown, flagged and can be repaired', async () => {
  const { server, visit, page, press } = await newSession();
  server.home.areas[0].parent_id = 3;
  server.home.areas[6].parent_id = 7;
  server.home.areas[7].parent_id = 99;
  await visit('/areas/tree');
  for (const flaw of ['Parents form a loop', 'Its own parent', 'Parent is missing']) await sees(page, flaw);
  expect(await outline(page)).toHaveLength(8);

  await press('Details of House');
  await press('Unassign');
  await gone(page.getByText('Parents form a loop'));
});

test('favorites saved earlier are kept, and changes outlast a reload', async () => {
  const { visit, page, press } = await newSession();
  await visit('/');
  await sees(page, 'No favorites yet');
  expect(page.url()).toMatch(/#\/areas\/favorites$/);

  await page.evaluate(() => localStorage.setItem('sh_fav_areas', '["3","404"]'));
  await page.reload();
  await button(page, 'Actions in Kitchen').waitFor();
  await page.getByRole('link', { name: 'Tree' }).click();
  await press('Add Garden to favorites');
  await visit('/areas/favorites');
  await page.reload();
  await eventually(() => page.getByRole('heading', { level: 2 }).allTextContents()).toEqual([
    'Kitchen',
    'Garden',
  ]);

  await press('Devices in Garden');
  await sees(page, 'Garden pump');
  await press('Close');
  await press('Remove Kitchen from favorites');
  await gone(button(page, 'Actions in Kitchen'));
  expect(await page.evaluate(() => localStorage.getItem('sh_fav_areas'))).toBe('[404,7]');
});

test('creating an area checks its fields, offers types and marks failed_fields', async () => {
  const { server, visit, page, press, dialog, toast } = await newSession();
  await visit('/areas/tree');
  await press('Create area');
  const modal = dialog('Create area');
  await press('Create');
  expect(await invalidFields(modal)).toEqual(['Type', 'Display name', 'Alias']);
  expect(server.callsTo('/areas/new-area')).toEqual([]);

  await modal.getByRole('combobox').fill('roo');
  await modal.getByRole('option', { name: 'room' }).click();
  await modal.getByLabel('Display name').fill('Office');
  await modal.getByLabel('Alias').fill('kitchen');
  await press('Create');
  await sees(modal.getByRole('alert'), 'already in use');
  expect(await invalidFields(modal)).toEqual(['Alias']);

  await modal.getByLabel('Alias').fill('office');
  await page.keyboard.press('Enter');
  await toast('Office was created.');
  await gone(modal);
  await eventually(() => outline(page)).toContain('Office');
  expect(server.callsTo('/areas/new-area')[1].body).toEqual({
    type: 'room',
    alias: 'office',
    display_name: 'Office',
  });
});

test('an area can be renamed, given an alias and removed', async () => {
  const { visit, page, press, toast, confirm } = await newSession();
  await visit('/areas/tree');
  await press('Details of Bedroom');
  const modal = page.getByRole('dialog');
  await editInline(modal, 'display name', 'Study');
  await eventually(() => outline(page)).toContain('--Study');
  await editInline(modal, 'alias', 'kitchen');
  await toast('Could not save the alias.');
  expect(await fieldsOf(modal)).toMatchObject({
    ID: '6',
    Alias: 'bedroom',
    Type: 'room',
    Parent: 'Upstairs',
    Schema: 'Not supported yet',
  });
  await editInline(modal, 'alias', 'study');
  await toast('Alias saved.');

  await press('Remove');
  await confirm('Remove Study?', 'Remove');
  await toast('Study was removed.');
  await gone(modal);
  await eventually(() => outline(page)).not.toContain('--Study');
});

test('an area cannot be placed under itself or a descendant, even one made a moment ago', async () => {
  const { server, visit, page, press, dialog, toast } = await newSession();
  await visit('/areas/tree');
  await press('Details of House');
  const modal = dialog('House');
  await modal.getByRole('combobox').click();
  expect(await modal.getByRole('option').allInnerTexts()).toEqual(['Garden', 'Greenhouse']);
  await modal.getByRole('combobox').fill('Kitchen');
  await press('Place');
  await sees(modal, 'Choose an area from the list.');

  await settled(page);
  server.home.areas[7].parent_id = 3;
  await placeIn(modal, 'Greenhouse');
  await toast('An area cannot be placed inside itself');

  await placeIn(modal, 'Garden');
  await sees(modal, 'In Garden');
  await eventually(() => outline(page)).toContain('-House');
  expect(server.callsTo('/areas/place-in-area').map(({ body }) => body)).toEqual([
    { target_area_id: 1, place_in_area_id: 7 },
  ]);
});

test("an area's devices show their state, reboot, and open their details", async () => {
  const { server, visit, page, press, dialog, row, confirm, toast } = await newSession();
  await visit('/areas/tree');
  await press('Devices in Upstairs');
  await sees(page, 'No devices here');
  expect(await button(page, 'Reboot all').count()).toBe(0);
  await press('Close');

  server.hold('/devices/id/2/status');
  await press('Devices in Kitchen');
  await sees(row('Kitchen lights'), 'Ch 0: On');
  await press('Reboot Kitchen lights');
  await confirm('Reboot Kitchen lights?', 'Reboot');
  await toast('Kitchen lights is rebooting.');
  await press('Reboot all');
  await confirm('Reboot every device in Kitchen?', 'Reboot all');
  await toast('The devices in Kitchen are rebooting.');
  expect(server.callsTo('/areas/id/3/reboot_devices')).toHaveLength(1);

  await press('Details of Kitchen lights');
  await placeIn(dialog('Kitchen lights'), 'Bedroom');
  await gone(row('Kitchen lights'));
  await button(dialog('Kitchen lights'), 'Close').click();
  await button(dialog('Devices in Kitchen'), 'Close').click();
  await eventually(() => server.callsTo('/devices/id/2/status').map(({ open }) => open)).toEqual([false]);
});

test("an area's actions run and open their details", async () => {
  const { server, visit, page, press, dialog, toast } = await newSession();
  await visit('/areas/tree');
  await press('Actions in Upstairs');
  await sees(page, 'No scripts here');
  await press('Close');

  await press('Actions in Greenhouse');
  await press('Run Air the greenhouse');
  await toast('Ran Air the greenhouse.');
  expect(server.home.devices[3].hardware.state).toEqual({ hatch: { state: 'open' } });
  await sees(page, 'Frost watch');
  expect(await button(page, 'Run Frost watch').count()).toBe(0);

  await press('Details of Air the greenhouse');
  await button(dialog('Air the greenhouse'), 'Unassign').click();
  await gone(button(page, 'Run Air the greenhouse'));
});

test('folded branches are remembered, and removing an area names what it holds', async () => {
  const { visit, page, press, dialog, expectAccessible } = await newSession();
  await visit('/areas/tree');
  await press('Details of Kitchen');
  await press('Remove');
  await sees(dialog('Remove Kitchen?'), /devices?: .*Kitchen lights/);
  await sees(dialog('Remove Kitchen?'), /scripts?: .*Kitchen on/);
  await expectAccessible();
  await press('Cancel');
  await press('Close');

  await press('Areas inside Ground floor');
  await page.reload();
  await press('Details of Ground floor');
  expect(await outline(page)).not.toContain('--Kitchen');
  await press('Remove');
  await sees(dialog('Remove Ground floor?'), /areas: .*Kitchen/);
});

test('on a phone, a toast keeps clear of a dialog and closes, and a click outside keeps typing', async () => {
  const { visit, page, press, dialog, toast } = await newSession({ viewport: { width: 390, height: 600 } });
  await visit('/areas/tree');
  await press('Details of Kitchen');
  const details = dialog('Kitchen');
  await editInline(details, 'alias', 'galley');
  await toast('Alias saved.');
  const gap = await details.evaluate(
    (box) => box.getBoundingClientRect().top - box.querySelector('.ui-toast').getBoundingClientRect().bottom,
  );
  expect(gap).toBeGreaterThanOrEqual(0);
  await press('Dismiss');
  expect(await page.getByText('Alias saved.').count()).toBe(0);

  await settled(details);
  await button(details, /^Edit alias:/).click();
  await details.getByRole('textbox').fill('half typed');
  await page.mouse.click(2, 300);
  expect(await details.getByRole('textbox').inputValue()).toBe('half typed');
  await press('Close');
  await press('Details of Kitchen');
  await page.mouse.click(2, 300);
  await gone(details);
});

test('a server that goes away is reported once, in plain words', async () => {
  const { server, visit, page, press, dialog } = await newSession();
  await page.clock.install();
  await visit('/areas/tree');
  await press('Devices in Kitchen');
  await sees(dialog(/Kitchen/), 'Kitchen lights');
  await eventually(() => page.getByText('Loading…').count()).toBe(0);
  await server.stop();
  await page.clock.fastForward(31_000);
  await sees(page.getByRole('row'), 'Unknown');
  expect(await page.getByText('Check that it is running').count()).toBe(1);
  expect(await page.textContent('body')).not.toContain('ECONN');
});
