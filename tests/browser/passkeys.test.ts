import type { BrowserContextOptions, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { seriousAxeProblems } from '../support/browser.ts';
import { registerClient } from '../support/oauth.ts';
import { button, dialog, input, refreshed, sees, useApp } from './app.ts';

const app = useApp();
const PHONE = { viewport: { width: 390, height: 800 } };

/** A browser at `localhost`, where passkeys work. */
const newDevice = (options?: BrowserContextOptions) =>
  app.newPage(undefined, { baseURL: app.vault.url.replace('127.0.0.1', 'localhost'), ...options });

async function plugInAuthenticator(page: Page) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('WebAuthn.enable');
  const { authenticatorId } = await devTools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  return {
    recognises: (isUserVerified: boolean) =>
      devTools.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified }),
  };
}

async function signInAndAcceptOffer(email: string) {
  const page = await newDevice();
  const authenticator = await plugInAuthenticator(page);
  await page.goto(await app.vault.loginLink({ email }));
  await sees(page, 'Next time, sign in with a passkey');
  await button(page, 'Create passkey').click();
  await sees(page, 'Passkey added');
  return { page, authenticator };
}

test('the first link offers a passkey, which signs in to the page that was asked for until it is removed', async () => {
  app.expectRefusals(401);
  const { page } = await signInAndAcceptOffer('first@example.test');
  await button(page, 'Sign out').click();
  await sees(page, 'Sign in to gnexus-creds');
  await page.goto('/settings');
  await button(page, 'Sign in with a passkey').waitFor();
  expect(await seriousAxeProblems(page)).toEqual([]);
  await button(page, 'Sign in with a passkey').click();
  await sees(page, /Added .* last used/);
  expect(await page.evaluate(() => localStorage.length)).toBe(0);

  await button(page, 'Add a passkey').click();
  await button(dialog(page), 'Create passkey').click();
  await sees(page, 'already holds a passkey for your account');
  await button(dialog(page), 'Cancel').click();
  await button(page, /^Remove /).click();
  await button(dialog(page), 'Remove').click();
  await sees(page, 'No passkeys yet');
  await button(page, 'Sign out').first().click();
  await button(page, 'Sign in with a passkey').click();
  await sees(page, 'This passkey was not accepted');
});

test('a phone signs in by QR code, in a new tab, and ends on the page that it came for', async () => {
  app.expectRefusals(401);
  const { page: laptop } = await app.newUser();
  await laptop.goto('/settings');
  await sees(laptop, 'To use them, open the vault at http://localhost:');
  const firstTab = await newDevice(PHONE);
  await firstTab.goto('/tokens');
  await sees(firstTab, 'Signed in on another device?');

  await button(laptop, 'Show QR code').click();
  await laptop.getByRole('img', { name: 'QR code' }).waitFor();
  const phone = await firstTab.context().newPage();
  await phone.goto(await dialog(laptop).getByRole('group', { name: 'link' }).innerText());
  const number = await phone.getByText(/^\d{4}$/).innerText();
  await input(laptop, 'Number on that device').fill(number);
  expect([...(await seriousAxeProblems(laptop)), ...(await seriousAxeProblems(phone))]).toEqual([]);
  await button(laptop, 'Sign it in').click();
  await sees(phone, 'No tokens yet');
  await sees(phone, 'Next time, sign in with a passkey');
});

test('with proof on, an approval link leads through sign-in to a passkey check, whose answer cannot be replayed', async () => {
  app.expectRefusals(401, 403);
  const email = 'proof@example.test';
  const api = await app.vault.signIn({ email });
  const agent = await api.createToken(['mcp', 'read', 'reveal']);
  const { id } = await api.createSecret({ allow_mcp: true, agent_reveal: 'ask' });
  const ask = async () => (await agent.post(`secrets/${id}/reveal`)).body.error.details.approval_id;
  const { page, authenticator } = await signInAndAcceptOffer(email);
  await page.goto('/settings');
  await button(page, 'Turn on').click();
  await sees(page, 'Proof is on');
  await button(page, 'Sign out').first().click();
  await sees(page, 'Sign in to gnexus-creds');

  await page.goto(`/approvals/${await ask()}`);
  await button(page, 'Sign in with a passkey').click();
  await button(page, 'Approve once').waitFor();
  await authenticator.recognises(false);
  await button(page, 'Approve once').click();
  await sees(dialog(page, 'Confirm with a passkey'), 'No passkey was used');
  expect(await seriousAxeProblems(page)).toEqual([]);
  await button(dialog(page), 'Cancel').click();
  expect((await api.ok('GET', 'approvals')).items).toMatchObject([{ status: 'pending' }]);

  await refreshed(page);
  await authenticator.recognises(true);
  const answer = page.waitForRequest(/\/proofs\/[\da-f-]{36}$/);
  const approved = page.waitForResponse((reply) => reply.url().endsWith('/approve') && reply.ok());
  await button(page, 'Approve once').click();
  await approved;
  expect(await agent.reveal(id)).toEqual({ password: 'hunter2' });

  const post = (path: string, data: object) =>
    page.request.post(`/api/v1/${path}`, { data, headers: { origin: new URL(page.url()).origin } });
  const next = `approvals/${await ask()}/approve`;
  const { proof_id } = (await (await post(next, {})).json()).error.details;
  const replayed = await post(`proofs/${proof_id}`, (await answer).postDataJSON());
  expect([replayed.status(), (await post(next, {})).status()]).toEqual([403, 403]);
});

test('a secret that is opened while connecting an agent cannot be revealed, and stays closed if the prompt is cancelled', async () => {
  app.expectRefusals(401, 403);
  const email = 'connecting@example.test';
  const api = await app.vault.signIn({ email });
  const { id } = await api.createSecret({ title: 'Deploy key' });
  const client = await registerClient(app.vault.url);
  const { page, authenticator } = await signInAndAcceptOffer(email);
  await page.goto('/settings');
  await button(page, 'Turn on').click();
  await sees(page, 'Proof is on');
  await page.goto(`/authorize?${client.query()}`);
  await button(page, 'Open secrets to agents').click();
  const toggle = page.getByRole('switch', { name: 'Deploy key' });

  await authenticator.recognises(false);
  await toggle.click();
  await sees(dialog(page, 'Confirm with a passkey'), 'No passkey was used');
  await button(dialog(page), 'Cancel').click();
  await toggle.and(page.locator(':not(:checked)')).waitFor();
  expect(await api.ok('GET', `secrets/${id}`)).toMatchObject({ allow_mcp: false });

  await authenticator.recognises(true);
  await toggle.click();
  await sees(page, 'It reaches 1 secret');
  expect(await toggle.isChecked()).toBe(true);
  expect(await api.ok('GET', `secrets/${id}`)).toMatchObject({
    allow_mcp: true,
    agent_reveal: 'never',
    agent_write: 'ask',
  });
});
