// The two steps of a sign-in that a browser navigates to. They answer with redirects and pages, never JSON.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Config } from '../../config/config.ts';
import { LOOPBACK_NAME } from '../../contract/loopback.ts';
import { OAUTH_PATHS } from '../../contract/connections.ts';
import type { Core } from '../../core/core.ts';
import { randomCode } from '../../crypto/credentials.ts';
import {
  ATTEMPT_SECONDS,
  beginSignIn,
  finishSignIn,
  safeReturnTo,
} from '../../identity/provider/provider-sign-in.ts';
import { readCookie, setCookie, setSessionCookie } from '../cookies.ts';
import { originOf } from '../identify-caller.ts';
import type { App } from '../route-kit.ts';
import { KEEP_OPENER } from '../security-headers.ts';
import { replyWithProblemPage, withReturnTo } from '../sign-in-page.ts';

const shared = {
  tags: ['Sign-in'],
  security: [],
  response: { 302: z.undefined().describe('On to the next step. A failure is an HTML page') },
};

const queryOf = (request: FastifyRequest): URLSearchParams =>
  new URLSearchParams(/\?(.*)/s.exec(request.url)?.[1]);

/** With `__Host-`, a neighbouring subdomain cannot plant the cookie. */
function browserCookie({ publicUrl, session }: Config): string {
  return `${publicUrl.startsWith('https:') ? '__Host-' : ''}${session.cookieName}_sign_in`;
}

/** To a browser, localhost and 127.0.0.1 are two sites: a cookie set on one would not reach the callback on the other. */
function isOnOtherLoopbackName({ publicUrl }: Config, request: FastifyRequest): boolean {
  const { protocol, hostname } = new URL(publicUrl);
  const areLoopback = [hostname, request.hostname].every((name) => LOOPBACK_NAME.test(name));
  return (
    protocol === 'http:' && areLoopback && hostname !== request.hostname && !queryOf(request).has('moved')
  );
}

function keepOpenerForConsent(reply: FastifyReply, returnTo: string): void {
  if (returnTo.startsWith(`${OAUTH_PATHS.authorize}?`)) void reply.headers(KEEP_OPENER);
}

export function providerSignInRoutes(app: App, core: Core): void {
  const { config } = core;
  const { provider } = config;
  const asPage = {
    exposeHeadRoute: false,
    errorHandler: (error: unknown, _request: FastifyRequest, reply: FastifyReply) =>
      replyWithProblemPage(core, error, reply),
  };

  app.get(
    '/auth/login',
    {
      ...asPage,
      schema: {
        ...shared,
        operationId: 'begin_sign_in',
        summary: 'Begin signing in',
        description:
          'Redirects to the provider, or to `/login` with local sign-in. `?return_to=` is a path on this server to end at.',
      },
    },
    async (request, reply) => {
      const returnTo = safeReturnTo(config.publicUrl, queryOf(request).get('return_to'));
      keepOpenerForConsent(reply, returnTo);
      if (!provider) return reply.redirect(withReturnTo('/login', returnTo));
      if (isOnOtherLoopbackName(config, request)) {
        const query = new URLSearchParams({ return_to: returnTo, moved: '1' });
        return reply.redirect(`${config.publicUrl}/auth/login?${query}`);
      }
      // Kept if it is there, so that sign-ins begun in two tabs both finish.
      const browser =
        /^[\w-]{43}$/.exec(readCookie(request, browserCookie(config)) ?? '')?.[0] ?? randomCode();
      const url = await beginSignIn(core, provider, { origin: originOf(request, 'ui'), browser }, returnTo);
      setCookie(config, reply, browserCookie(config), browser, ATTEMPT_SECONDS);
      return reply.redirect(url);
    },
  );

  app.get(
    '/auth/callback',
    {
      ...asPage,
      schema: {
        ...shared,
        operationId: 'finish_sign_in',
        summary: 'Finish signing in',
        description: 'The provider sends the browser here with `code` and `state`. Sets the session cookie.',
      },
    },
    async (request, reply) => {
      if (!provider) return reply.redirect('/login');
      const visitor = {
        origin: originOf(request, 'ui'),
        browser: readCookie(request, browserCookie(config)) ?? '',
      };
      const { cookie, returnTo } = await finishSignIn(core, provider, visitor, queryOf(request));
      setSessionCookie(config, reply, cookie);
      keepOpenerForConsent(reply, returnTo);
      return reply.redirect(returnTo);
    },
  );
}
