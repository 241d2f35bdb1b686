import { expect, test } from 'vitest';
import { pushSubscriber, useReceiver } from '../notices/receiver.ts';
import { seriousAxeProblems } from '../support/browser.ts';
import { button, dialog, eventually, input, refreshed, sees, useApp } from './app.ts';

const newInbox = useReceiver();
const app = useApp({ GNEXUS_CREDS_ALLOW_PRIVATE_BINDINGS: 'true' });
const PHONE = { viewport: { width: 390, height: 664 }, hasTouch: true, isMobile: true };

test('a channel is added, tested, shows its last failure, and is removed', async () => {
  const [{ page }, hook] = [await app.newUser(), newInbox()];
  await page.goto('/settings');
  await button(page, 'Add a channel').click();
  await input(page, 'Send to').selectOption('Webhook');
  await input(page, 'Webhook URL').fill(hook.url);
  await button(dialog(page), 'Add').click();
  await sees(page, /^whsec_/);
  await button(page, 'I have copied it').click();

  app.expectRefusals(502);
  hook.status = 500;
  await button(page, 'Test').click();
  await sees(page, /Last failure .*status 500/);
  expect(await seriousAxeProblems(page)).toEqual([]);
  hook.status = 200;
  await refreshed(page);
  await button(page, 'Test').click();
  expect((await hook.json()).type).toBe('test');

  await button(page, 'Choose notices').click();
  await input(page, 'Expiry').uncheck();
  await button(dialog(page), 'Save').click();
  await sees(page, 'Paused tokens, New sign-ins ·');
  await button(page, 'Remove').click();
  await button(dialog(page), 'Remove').click();
  await sees(page, 'No channel yet');
});

test('this device subscribes, the app can be installed, and its worker keeps nothing', async () => {
  const [{ page }, push, browser] = [await app.newUser(undefined, PHONE), newInbox(), pushSubscriber()];
  // A real subscription would come from the browser maker's push service.
  await page.addInitScript(
    ({ endpoint, keys }) => {
      Notification.requestPermission = async () => 'granted';
      PushManager.prototype.getSubscription = async () => null;
      PushManager.prototype.subscribe = async () => ({ endpoint, toJSON: () => ({ keys }) }) as any;
    },
    { endpoint: push.url, keys: browser.keys },
  );
  await page.goto('/settings');
  await button(page, 'Add a channel').tap();
  await button(dialog(page), 'Add').tap();
  await button(page, 'Test').tap();
  expect(browser.decrypt(await push.message()).title).toBe('Test notice');

  const [worker] = page.context().serviceWorkers();
  await worker.evaluate('registration.showNotification = async (...shown) => void (self.shown = shown)');
  const devtools = await page.context().newCDPSession(page);
  const registered = new Promise<any>((found) =>
    devtools.on(
      'ServiceWorker.workerRegistrationUpdated',
      ({ registrations: [first] }) => first && found(first),
    ),
  );
  await devtools.send('ServiceWorker.enable');
  const notice = browser.decrypt(push.taken[0]);
  await devtools.send('ServiceWorker.deliverPushMessage', {
    origin: app.vault.url,
    registrationId: (await registered).registrationId,
    data: JSON.stringify(notice),
  });
  await eventually(() => worker.evaluate('self.shown')).toMatchObject([
    'Test notice',
    { body: notice.text, data: { url: notice.url } },
  ]);

  const manifest = await devtools.send('Page.getAppManifest');
  expect(manifest.errors).toEqual([]);
  for (const { src } of JSON.parse(manifest.data!).icons)
    expect((await page.request.get(src)).headers()['content-type']).toBe('image/png');
  expect((await page.reload())!.fromServiceWorker()).toBe(false);
  expect(await page.evaluate(() => caches.keys())).toEqual([]);
});

test('on a phone, a notice leads through sign-in to its approval, which takes one more tap', async () => {
  const [email, ntfy] = ['phone@example.test', newInbox()];
  const api = await app.vault.signIn({ email });
  await api.ok('POST', 'notification-channels', { type: 'ntfy', url: ntfy.url });
  const { id } = await api.createSecret({ allow_mcp: true, agent_reveal: 'ask' });
  const agent = await api.createToken(['mcp', 'reveal']);
  await agent.post(`secrets/${id}/reveal`);
  const { pathname } = new URL(String((await ntfy.message()).headers.click));

  app.expectRefusals(401);
  const page = await app.newPage(undefined, PHONE);
  await page.goto(pathname);
  await page.waitForURL(/\/login/);
  const tab = await page.context().newPage();
  await tab.goto(`/login${new URL(await app.vault.loginLink({ email })).hash}`);
  await tab.waitForURL(`**${pathname}`);
  const approve = button(tab, 'Approve once');
  const { y, height } = (await approve.boundingBox())!;
  expect(y + height).toBeLessThan(PHONE.viewport.height);
  await approve.tap();
  await button(tab, /Withdraw/).waitFor();
  expect(await agent.reveal(id)).toEqual({ password: 'hunter2' });
});

test('the owner is reminded of the master key until they confirm a copy', async () => {
  const page = await app.newPage(await app.vault.signIn());
  await page.goto('/');
  await button(page, 'I have a copy').click();
  await button(page, 'Yes, stop reminding me').click();
  await button(page, 'I have a copy').waitFor({ state: 'detached' });
  await page.goto('/admin?tab=diagnostics');
  await sees(page, /Master key saved\s*Yes/);
});
