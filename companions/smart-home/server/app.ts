import fastifyStatic from '@fastify/static';
import Fastify, { type FastifyInstance } from 'fastify';
import { isKnownHost } from './guard.ts';
import { apiProxy, refuse, type Upstream } from './proxy.ts';

export interface AppOptions {
  /** The built client. */
  folder: string;
  upstream: Upstream;
  simulation: boolean;
  allowedHosts: string[];
}

const SECURITY_HEADERS = {
  // No frames: a site that showed this page under its own could trick a click on Remove.
  'content-security-policy':
    "default-src 'self'; img-src 'self' data:; font-src 'self' data:; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
};

export function createApp({ folder, upstream, simulation, allowedHosts }: AppOptions): FastifyInstance {
  const app = Fastify({ forceCloseConnections: true });
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    if (isKnownHost(request.headers, allowedHosts)) return;
    return refuse(reply, 403, 'This host name is not listed in SMART_HOME_ALLOWED_HOSTS.');
  });
  app.register(apiProxy, upstream);
  app.get('/config.json', () => ({ api: '/api/v1', simulation }));
  app.register(fastifyStatic, { root: folder });
  return app;
}
