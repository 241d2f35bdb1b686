import Fastify, { type FastifyInstance } from 'fastify';
import { areaRoutes } from './area-routes.ts';
import { deviceRoutes } from './device-routes.ts';
import type { Home } from './home.ts';
import { Refusal, type Data } from './routes.ts';
import { scriptRoutes } from './script-routes.ts';

export type ReplyForms = 'current' | 'older';

function success(data: unknown, older: boolean): Data {
  if (!older) return { status: true, data };
  const isDeviceList = data instanceof Object && 'devices' in data;
  return { status: 'ok', ...(isDeviceList ? data : { data }) };
}

function failure({ alias, message, fields }: Refusal, older: boolean): Data {
  return {
    status: older ? 'error' : false,
    error_alias: alias,
    failed_fields: fields,
    [older ? 'message' : 'msg']: message || undefined,
  };
}

/** A stand-in for the smart-home server. Calls change `home`, which lives in memory only. */
export function createSimulator(home: Home, forms: ReplyForms = 'current'): FastifyInstance {
  const older = forms === 'older';
  const app = Fastify({ forceCloseConnections: true, exposeHeadRoutes: false });

  for (const [route, handle] of Object.entries({ ...deviceRoutes, ...areaRoutes, ...scriptRoutes })) {
    const [method = '', path] = route.split(' ');
    app.route<{ Params: Data; Body: Data | undefined }>({
      method,
      url: `/api/v1${path}`,
      handler: async ({ params, body }, reply) => {
        const left = new AbortController();
        reply.raw.once('close', () => left.abort());
        try {
          return success(await handle({ home, older, params, body: body ?? {}, signal: left.signal }), older);
        } catch (error) {
          if (error instanceof Refusal) return failure(error, older);
          throw error;
        }
      },
    });
  }
  app.setNotFoundHandler((_request, reply) =>
    reply.code(404).send(failure(new Refusal('undefined_error', 'There is no such call.'), older)),
  );
  return app;
}
