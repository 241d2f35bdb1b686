// Sites to sign in to, on loopback. Each answers to any host name, over HTTPS and over HTTP.
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { testAuthority } from '../support/tls.ts';

const USER = '<label>Email <input name="email" type="email"></label>';
const PASSWORD = '<label>Password <input name="password" type="password"></label>';
const NEW = `<label>New password <input name="fresh" type="password" maxlength="16"></label>
  <label>Repeat it <input name="again" type="password"></label>`;
const form = (action: string, fields: string, submit = 'Sign in') =>
  `<form method="post" action="${action}">${fields}<button>${submit}</button></form>`;

const PAGES: Record<string, (query: URLSearchParams) => string> = {
  '/login': () => form('/done', USER + PASSWORD),
  '/step1': () => form('/step2', `${USER}<div style="opacity: 0">${PASSWORD}</div>`, 'Next'),
  '/step2': () => form('/step3', PASSWORD),
  '/named': (query) =>
    form('/done', `<input type="hidden" name="username" value="${query.get('name')}">${PASSWORD}`),
  '/reset': () => form('/done', NEW, 'Reset password'),
  '/step3': () => form('/done', '<label>Code <input name="code" inputmode="numeric"></label>', 'Verify'),
  '/join': () => form('/done', USER + NEW, 'Create account'),
  '/change': () => form('/done', PASSWORD.replace('Password', 'Current password') + NEW, 'Change password'),
  '/done': () => 'Welcome',
  '/shadow': () => `<sign-in></sign-in><script>
    window.root = document.querySelector('sign-in').attachShadow({ mode: 'closed' });
    root.innerHTML = ${JSON.stringify(USER + PASSWORD)};
    window.seen = {};
    root.addEventListener('input', ({ target }) => (seen[target.name] = target.value));</script>`,
  '/object': () => `<object style="opacity: 0" data="/login"></object><p></p><script>
    const root = document.querySelector('p').attachShadow({ mode: 'open' });
    root.innerHTML = '<iframe src="/done"></iframe><object style="opacity: 0" data="/login"></object>';</script>`,
  // Each parameter is a frame's source, and its name is the frame's further attributes.
  '/frames': (query) => [...query].map(([more, src]) => `<iframe ${more} src="${src}"></iframe>`).join(''),
};

export async function startSites() {
  /** Every form that was sent, as one object. */
  const received: Record<string, string>[] = [];
  const listener: RequestListener = async (request, response) => {
    const { pathname, searchParams } = new URL(request.url!, 'http://site');
    if (request.method === 'POST')
      received.push(Object.fromEntries(new URLSearchParams(await text(request))));
    if (searchParams.has('sandboxed')) response.setHeader('content-security-policy', 'sandbox allow-scripts');
    response.setHeader('content-type', 'text/html; charset=utf-8');
    response.end(`<!doctype html><title>Site</title>${PAGES[pathname]?.(searchParams) ?? ''}`);
  };
  const authority = testAuthority();
  const secure = await authority.serve(listener);
  const plain = createServer(listener).listen(0, '127.0.0.1');
  await once(plain, 'listening');
  return {
    received,
    https: (host: string) => `https://${host}:${secure.port}`,
    http: (host: string) => `http://${host}:${(plain.address() as AddressInfo).port}`,
    close() {
      authority.close();
      plain.close().closeAllConnections();
    },
  };
}
