import { readFile } from 'node:fs/promises';
import { renderSVG } from 'uqr';
import { expect, test } from 'vitest';
import { seriousAxeProblems } from '../support/browser.ts';
import {
  button,
  chooseFromMenu,
  clipboard,
  dialog,
  eventually,
  fieldRow,
  importSecrets,
  input,
  link,
  saveForm,
  sees,
  unlock,
  useApp,
} from './app.ts';

const app = useApp({ SECRETS_FEATURE_ENABLED: 'true' });
const PHONE = { viewport: { width: 390, height: 844 } };
const URI = 'otpauth://totp/Example:me?secret=JBSWY3DPEHPK3PXP&issuer=Example';
const WORDS = 'legal winner thank year wave sausage worth useful legal winner thank yellow';
const KEYSTORE = Buffer.from(Array.from({ length: 48 * 1024 }, (_, index) => (index * 7) % 256));
const fieldsOf = (values) => Object.entries(values).map(([name, value]) => ({ name, value }));

async function choose(page, control, name, buffer) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), control.click()]);
  await chooser.setFiles({ name, buffer, mimeType: 'application/octet-stream' });
}

async function downloaded(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, `Download ${name}`).click(),
  ]);
  expect(download.suggestedFilename()).toBe(name);
  return readFile(await download.path());
}

test('an old version fills the form, and the delete dialog offers to archive', async () => {
  const { page, api } = await app.newUser();
  const passphrase = 'a long passphrase';
  const { id } = await api.createSecret({
    passphrase,
    fields: fieldsOf({ password: 'old\r\n', pin: '1234' }),
  });
  await api.ok('PATCH', `secrets/${id}`, {
    passphrase,
    notes: 'kept',
    fields: fieldsOf({ password: 'mistake', extra: 'x' }),
  });
  await page.goto(`/secrets/${id}?tab=history`);
  await page.getByRole('button', { name: 'Version 1' }).click();
  await link(page, 'Edit from this version').click();
  await button(dialog(page), 'Cancel').click();
  await button(page, 'Try again').click();
  await input(page, 'Remember for 15 minutes').check();
  await unlock(page, passphrase);
  await sees(page, 'those of version 1');
  await sees(page, 'The new version will not have extra.');
  await saveForm(page);
  expect(await api.ok('POST', `secrets/${id}/reveal`, { passphrase })).toMatchObject({
    version_number: 3,
    notes: 'kept',
    fields: fieldsOf({ password: 'old\r\n', pin: '1234' }),
  });

  await chooseFromMenu(page, 'More actions', 'Delete');
  await button(page, 'Archive instead').click();
  await eventually(async () => (await api.ok('GET', `secrets/${id}`)).archived).toBe(true);
});

test('files go in and come out byte for byte, and an imported attachment is a file', async () => {
  const { page, api } = await app.newUser();
  const pem = Buffer.from('\ufeff-----BEGIN-----\r\nключ\n');
  await page.goto('/secrets/new');
  await input(page, 'Title').fill('Signing');
  await choose(page, button(page, 'Add a file'), 'big.jks', Buffer.alloc(48 * 1024 + 1));
  await sees(page, 'big.jks is too large');
  await choose(page, button(page, 'Add a file'), 'store.jks', KEYSTORE);
  await sees(page, 'File, 49,152 bytes');
  await input(fieldRow(page, 1), 'Name').fill('');
  await choose(page, button(fieldRow(page, 1), 'Fill from a file'), 'ca.pem', pem);
  await eventually(() => input(fieldRow(page, 1), 'Name').inputValue()).toBe('ca.pem');
  expect(await seriousAxeProblems(page)).toEqual([]);
  await saveForm(page);
  expect(await downloaded(page, 'ca.pem')).toEqual(pem);

  await link(page, 'Edit').click();
  await input(fieldRow(page, 2), 'Name').fill('release.jks');
  await saveForm(page);
  expect((await downloaded(page, 'release.jks')).equals(KEYSTORE)).toBe(true);

  await importSecrets(api, [
    { title: 'Imported', fields: fieldsOf({ 'scan.png (base64) 2': 'AP8Q', 'bad (base64)': '?' }) },
  ]);
  await page.goto(`/secrets/${(await api.ok('GET', 'secrets?title=Imported')).items[0].id}`);
  expect(await downloaded(page, 'scan.png')).toEqual(Buffer.from([0, 255, 16]));
  await button(page, 'Download bad').click();
  await sees(page, 'does not hold base64');
});

test('copying in the form gives the value, and a url typed by hand is a link', async () => {
  const { page, api } = await app.newUser();
  await page.goto('/secrets/new');
  await input(page, 'Title').fill('By hand');
  const value = input(fieldRow(page, 2), 'Value');
  await value.fill('typed-secret');
  await value.press('Control+a');
  await value.press('Control+c');
  await eventually(() => clipboard(page)).toBe('typed-secret');
  await value.evaluate((box: HTMLTextAreaElement) => box.setSelectionRange(0, 6));
  await value.press('Control+x');
  await eventually(() => clipboard(page)).toBe('typed-');
  await button(fieldRow(page, 2), 'Copy the value').click();
  await eventually(() => clipboard(page)).toBe('secret');
  await button(fieldRow(page, 2), 'Generate a value').click();
  await button(page, 'Copy the generated value').click();
  await sees(page, 'Copied the generated value');
  // Read now, as the page clears it after 30 seconds.
  const generated = await clipboard(page);
  await button(page, 'Use it').click();

  await button(page, 'Add a field').click();
  await input(fieldRow(page, 3), 'Name').click();
  await fieldRow(page, 3).getByRole('option').first().click();
  await input(fieldRow(page, 3), 'Value').pressSequentially('https://example.com/in');
  await button(page, 'Add a field').click();
  await input(fieldRow(page, 4), 'Name').fill('url 2');
  await input(fieldRow(page, 4), 'Value').fill('https://me:pass@example.com');
  const id = await saveForm(page);
  await link(page, 'https://example.com/in').waitFor();
  expect((await api.ok('GET', `secrets/${id}`)).fields).toMatchObject([
    { name: 'password' },
    { name: 'url', encrypted: false },
    { name: 'url 2', encrypted: true, masked: true },
  ]);
  expect((await api.reveal(id)).password).toBe(generated);
});

test('quick copy takes a card’s number, and never its notes or holder', async () => {
  const { page, api } = await app.newUser();
  await api.createSecret({
    title: 'Card',
    fields: fieldsOf({ notes: 'n', 'cardholder name': 'h', brand: 'b', code: '123', number: '4111' }),
  });
  await api.createSecret({ title: 'Person', fields: fieldsOf({ notes: 'n', 'first name': 'f' }) });
  await api.createSecret({ title: 'Note', fields: fieldsOf({ notes: 'n' }) });
  await page.goto('/secrets');
  await button(page, 'Copy number of Card').click();
  await eventually(() => clipboard(page)).toBe('4111');
  await button(page, 'Copy notes of Note').waitFor();
  expect(await button(page, /^Copy .* of Person$/).count()).toBe(0);
});

test('a hidden URI offers its code under any name, words do not, and a QR image adds a seed', async () => {
  const { page, api } = await app.newUser();
  const { id } = await api.createSecret({
    fields: fieldsOf({ backup: URI, 'wallet seed': WORDS, seed: WORDS }),
  });
  const picture = await app.newPage();
  const imageOf = async (text) => {
    await picture.setContent(`<div style="width:220px;margin:90px">${renderSVG(text)}</div>`);
    return picture.screenshot();
  };
  const scripts: string[] = [];
  page.on('request', (request) => scripts.push(request.url()));
  await page.goto(`/secrets/${id}`);
  await button(page, 'Reveal one-time code from backup').click();
  await sees(page, /^\d{6}$/);
  expect(await button(page, /^Reveal one-time code from .*seed/).count()).toBe(0);
  expect((await api.events()).map(({ action }) => action)).not.toContain('secret.revealed');

  await link(page, 'Edit').click();
  const add = button(page, 'Add a code from a QR image');
  await add.waitFor();
  expect(scripts.join()).not.toContain('read-qr');
  await choose(page, add, 'menu.png', await imageOf('https://example.com'));
  await sees(page, 'does not set up one-time codes');
  await choose(page, add, 'text.png', Buffer.from('no image'));
  await sees(page, 'This is not an image');
  await choose(page, add, 'code.png', await imageOf(URI));
  await fieldRow(page, 4).waitFor();
  expect(scripts.join()).toContain('read-qr');
  await saveForm(page);
  expect((await api.reveal(id)).totp).toBe(URI);
});

test('on a phone, what waits, what is in the clear and every tab show, and company dialogs fill the screen', async () => {
  app.expectRefusals(403);
  const { page, api } = await app.newUser({ company: 'Phones' }, PHONE);
  const { id } = await api.createSecret({ fields: [{ name: 'user', value: 'me', encrypted: false }] });
  await page.route('**/api/v1/**inbox', async (route) =>
    route.fulfill({ json: { ...(await (await route.fetch()).json()), approvals: 2 } }),
  );
  await page.goto(`/secrets/${id}/edit`);
  await sees(fieldRow(page, 1), 'Stored in the clear');
  await sees(page.getByRole('banner'), /^2$/);
  await page.unrouteAll({ behavior: 'ignoreErrors' });
  await page.goto(`/secrets/${id}`);
  await page.setViewportSize({ width: 280, height: 844 });
  expect(await page.getByRole('tablist').evaluate((tabs) => tabs.scrollWidth - tabs.clientWidth)).toBe(0);
  await page.setViewportSize(PHONE.viewport);

  await api.ok('POST', '/api/secrets', {
    slug: 'locked',
    value: 'v',
    masterEncryption: true,
    masterPassword: 'a long passphrase',
  });
  await page.goto('/company');
  await button(page, 'New company secret').click();
  expect(await dialog(page).boundingBox()).toEqual({ x: 0, y: 0, ...PHONE.viewport });
  expect(await seriousAxeProblems(page)).toEqual([]);
  await page.goto('/company/locked');
  await button(page, /^Reveal/).click();
  await unlock(page, 'not this one');
  await sees(dialog(page), 'The passphrase is wrong');
});
