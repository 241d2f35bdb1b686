import { createHmac, randomUUID } from 'node:crypto';
import { apiClient } from '../support/api.ts';
import { freePort, type Env } from '../support/processes.ts';
import { startVault } from '../support/vault.ts';
import { startProvider, type Kind } from './provider.ts';

export const WEBHOOK_SECRET = 'w7Jc2-Xe9Rb4_Uq6Ym1Gs8Fa';

/** Keeps cookies by host and follows no redirect by itself, so that a test can stop at any step. */
export function visitor() {
  const jars = new Map<string, Map<string, string>>();
  const cookies = (url: string) => [...(jars.get(new URL(url).host)?.values() ?? [])].join('; ');

  async function visit(url: string, form?: Record<string, string>) {
    const response = await fetch(url, {
      redirect: 'manual',
      method: form ? 'POST' : 'GET',
      headers: { cookie: cookies(url) },
      body: form && new URLSearchParams(form),
    });
    const { host } = new URL(url);
    const jar = jars.get(host) ?? new Map();
    for (const [pair = ''] of response.headers.getSetCookie().map((line) => line.split(';')))
      jars.set(host, jar.set(pair.split('=')[0], pair));
    const { status, headers } = response;
    const location = headers.get('location');
    return {
      status,
      headers,
      text: await response.text(),
      next: location ? new URL(location, url).href : '',
    };
  }

  /** Goes through the provider, and stops at the callback's URL without opening it. */
  async function untilCallback(start: string, form: Record<string, string>) {
    let url = start;
    while (!new URL(url).pathname.startsWith('/auth/callback')) {
      const step = await visit(url, url.includes('/interaction/') ? form : undefined);
      if (!step.next) throw new Error(`${url} answered ${step.status}: ${step.text}`);
      url = step.next;
    }
    return url;
  }
  return { visit, untilCallback, cookies };
}

export const hmac = (text: string, secret = WEBHOOK_SECRET) =>
  createHmac('sha256', secret).update(text).digest('hex');

export function timestamped(body: string, time = Math.floor(Date.now() / 1000), secret?: string) {
  return { 'x-gnexus-signature': `t=${time},v1=${hmac(`${time}.${body}`, secret)}` };
}

/** A provider, and a vault that signs in through it. */
export async function startSite(kind: Kind, overrides: Env = {}) {
  const port = String(await freePort());
  const url = `http://localhost:${port}`;
  const provider = await startProvider(kind, `${url}/auth/callback`);
  const vault = await startVault({
    GNEXUS_CREDS_PORT: port,
    GNEXUS_AUTH_WEBHOOK_SECRET: WEBHOOK_SECRET,
    SECRETS_FEATURE_ENABLED: 'true',
    ...provider.env,
    ...overrides,
  });

  /** The callback's reply, and the browser that got it. */
  async function attempt(account: string, query = '') {
    const browser = visitor();
    const callback = await browser.untilCallback(`${url}/auth/login${query}`, { account });
    return { browser, callback, ...(await browser.visit(callback)) };
  }

  const post = (body: string, headers: Record<string, string>) =>
    vault.anonymous.post('/webhooks/gnexus-auth', body, headers);

  return {
    url,
    provider,
    vault,
    attempt,
    post,

    /** Without a subject it is someone new. */
    async signIn(claims: object = {}, subject: string = randomUUID()) {
      provider.accounts.set(subject, claims);
      const { browser, status, text } = await attempt(subject);
      if (status !== 302) throw new Error(`The callback answered ${status}: ${text}`);
      const api = apiClient(url, { cookie: browser.cookies(url), origin: url });
      return { ...api, subject, me: () => api.ok('GET', 'me') };
    },

    /** A well-signed webhook. */
    notify(event: string, user: object, extra: object = {}) {
      const body = JSON.stringify({ id: randomUUID(), event, data: user, ...extra });
      return post(body, timestamped(body));
    },

    async stop() {
      await vault.stop();
      await provider.stop();
    },
  };
}

export type Site = Awaited<ReturnType<typeof startSite>>;
