import { z } from 'zod';
import { signInConfig } from '../../contract/account.ts';
import { ApiError } from '../../contract/errors.ts';
import type { Core } from '../../core/core.ts';
import { sessionToEnd } from '../../identity/authenticate.ts';
import { installationId } from '../../identity/installation.ts';
import { redeemLoginLink } from '../../identity/sessions/login-links.ts';
import { endSession } from '../../identity/sessions/sessions.ts';
import { readCookie, setSessionCookie } from '../cookies.ts';
import { originOf } from '../identify-caller.ts';
import { failures, noContent, type App } from '../route-kit.ts';
import { refuseCrossOrigin, requireSameOrigin } from '../same-origin.ts';

const shared = { tags: ['Sign-in'], security: [] };

export function signInRoutes(app: App, core: Core): void {
  const { config } = core;

  app.get(
    '/auth/config',
    {
      schema: {
        ...shared,
        operationId: 'get_sign_in_config',
        summary: 'Say how people sign in',
        description: '`local` means one-time links. Otherwise sign-in starts at `/auth/login`.',
        response: { 200: signInConfig, ...failures },
      },
    },
    () =>
      config.provider
        ? { mode: config.provider.mode }
        : { mode: 'local' as const, command: config.command === 'gnexus-creds' ? undefined : config.command },
  );

  app.get(
    '/auth/installation',
    {
      schema: {
        ...shared,
        operationId: 'get_installation',
        summary: 'Tell this installation from another',
        description: '`gnexus-creds login-link` checks by it that its link is for this server’s database.',
        response: { 200: z.object({ id: z.string() }), ...failures },
      },
    },
    () => ({ id: installationId(core) }),
  );

  app.post(
    '/auth/link',
    {
      bodyLimit: 1024,
      schema: {
        ...shared,
        operationId: 'redeem_login_link',
        summary: 'Sign in with a one-time link',
        description:
          'Takes the code after the `#` of a link from `gnexus-creds login-link`, and sets the session cookie. Answers 403 once a provider is configured.',
        body: z.object({ code: z.string().trim().max(200) }).meta({ example: { code: 'the part after #' } }),
        response: noContent,
      },
    },
    async (request, reply) => {
      refuseCrossOrigin(config, request);
      setSessionCookie(
        config,
        reply,
        await redeemLoginLink(core, originOf(request, 'ui'), request.body.code),
      );
      return reply.status(204).send();
    },
  );

  app.post(
    '/auth/logout',
    {
      schema: {
        ...shared,
        operationId: 'log_out',
        summary: 'Sign out',
        description: 'Ends the login session, if there is one, and removes its cookie.',
        response: noContent,
      },
    },
    async (request, reply) => {
      const cookie = readCookie(request, config.session.cookieName);
      if (!cookie) return reply.status(204).send();
      requireSameOrigin(config, request);
      try {
        const caller = await sessionToEnd(core, originOf(request, 'ui'), cookie);
        if (caller) await endSession(core, caller, caller.sessionId ?? '');
      } catch (error) {
        const hadAlreadyEnded = error instanceof ApiError && error.status < 500;
        if (!hadAlreadyEnded) throw error;
      }
      setSessionCookie(config, reply, null);
      return reply.status(204).send();
    },
  );
}
