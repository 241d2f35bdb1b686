// HashiCorp Vault's KV version 2 API, read-only, with one mount: `secret`. It takes tokens only, never the cookie.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { ApiError } from '../../contract/errors.ts';
import { LIMITS } from '../../contract/limits.ts';
import { text } from '../../contract/primitives.ts';
import type { Caller } from '../../core/caller.ts';
import type { Core } from '../../core/core.ts';
import { forbidden, requireScope } from '../../core/policy.ts';
import { requireReady } from '../../core/readiness.ts';
import { authenticateToken, unauthorized } from '../../identity/authenticate.ts';
import { findByNames } from '../../vault/access/find-by-name.ts';
import { recordRefusal } from '../../vault/access/record-refusal.ts';
import { listFolder } from '../../vault/list-folder.ts';
import { listVersionTimes } from '../../vault/list-version-times.ts';
import { getSecret } from '../../vault/read-secret.ts';
import { revealSecret } from '../../vault/reveal-secret.ts';
import { apiErrorOf } from '../error-replies.ts';
import { bearerOf, originOf } from '../identify-caller.ts';
import {
  envelope,
  failure,
  MOUNT,
  secretData,
  secretMetadata,
  STATUS,
  tokenAuth,
  tokenData,
} from '../kv/replies.ts';
import type { App } from '../route-kit.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** The secret that a title turned out to name, for the record of a refusal. */
    namedSecretId?: string;
  }
}

const params = z.object({ '*': text(LIMITS.title + 1).default('') });
const versionQuery = z.object({ version: z.coerce.number().int().min(0).max(1_000_000_000).default(0) });
const listQuery = z.object({ list: z.stringbool().default(false) });

const unsupported = (): ApiError =>
  new ApiError(
    'bad_request',
    'unsupported path: gnexus-creds has one KV version 2 mount. Read secret/data/<title or id>, or list secret/metadata.',
  );

function tokenOf(request: FastifyRequest): string {
  const token = request.headers['x-vault-token'];
  if (typeof token === 'string' && token !== '') return token;
  if (request.headers.authorization) return bearerOf(request);
  throw unauthorized('Send an API token in the header X-Vault-Token.');
}

async function replyInVaultShape(
  core: Core,
  thrown: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<void> {
  const error = apiErrorOf(core, thrown);
  const caller = request.caller as Caller | null;
  const operation = request.routeOptions.schema?.operationId ?? 'kv_request';
  if (caller) await recordRefusal(core, caller, operation, request.namedSecretId, error);
  if (error.code === 'rate_limited') void reply.header('retry-after', String(error.details.retry_after));
  const { status, errors } = failure(error);
  // As bytes, or Fastify would add a charset: hvac reads the errors only under exactly this type.
  await reply
    .status(status)
    .type('application/json')
    .send(Buffer.from(JSON.stringify({ errors })));
}

function secretRoutes(app: App, core: Core): void {
  async function idOf(request: FastifyRequest, name: string): Promise<string> {
    request.namedSecretId = name;
    return (request.namedSecretId = (await findByNames(core, request.caller, [name]))(name).id);
  }

  app.get(
    '/secret/data/*',
    {
      exposeHeadRoute: false,
      schema: { hide: true, operationId: 'kv_read', params, querystring: versionQuery },
    },
    async (request) => {
      const { caller, query } = request;
      requireScope(caller, 'reveal');
      if (request.headers['x-vault-wrap-ttl'])
        throw new ApiError('bad_request', 'Response wrapping is not supported.');
      const id = await idOf(request, request.params['*']);
      const [version] = await listVersionTimes(core, caller, id, query.version || 'current');
      if (!version) throw new ApiError('version_not_found', 'Version not found');
      const secret = await revealSecret(core, caller, id, { intent: 'vault-kv' }, { versionId: version.id });
      return envelope(secretData(secret, version));
    },
  );

  for (const url of ['/secret/metadata', '/secret/metadata/*']) {
    const schema = { hide: true, operationId: 'kv_metadata', params, querystring: listQuery };
    app.get(url, { schema }, async (request, reply) => {
      const { caller, query } = request;
      const path = request.params['*'];
      requireScope(caller, 'read');
      if (query.list) {
        const keys = await listFolder(core, caller, path && path.replace(/\/?$/, '/'));
        if (keys.length === 0) return reply.status(404).send({ errors: [] });
        return envelope({ keys });
      }
      const secret = await getSecret(core, caller, await idOf(request, path));
      return envelope(secretMetadata(secret, await listVersionTimes(core, caller, secret.id)));
    });
  }
}

function lookUpRoutes(app: App): void {
  const schema = { hide: true };
  app.get('/sys/mounts', { schema }, () => ({ 'secret/': MOUNT, ...envelope({ 'secret/': MOUNT }) }));
  app.get('/sys/internal/ui/mounts', { schema }, () => envelope({ secret: { 'secret/': MOUNT }, auth: {} }));
  app.get(
    '/sys/internal/ui/mounts/*',
    { schema: { ...schema, params: z.object({ '*': z.string() }) } },
    (request) => {
      if (!/^secret(\/|$)/.test(request.params['*'])) throw unsupported();
      return envelope({ ...MOUNT, path: 'secret/' });
    },
  );
  app.get('/auth/token/lookup-self', { schema }, ({ caller }) => envelope(tokenData(caller)));
  // It extends nothing, and says so. Some clients renew whatever token they are given.
  app.route({
    method: ['POST', 'PUT'],
    url: '/auth/token/renew-self',
    schema,
    config: { rawBody: true },
    handler: ({ caller }) => envelope(null, tokenAuth(caller)),
  });

  // Refused before a body, which would hold values, is read.
  const refuse = async ({ method }: FastifyRequest): Promise<never> => {
    if (method === 'GET' || method === 'HEAD') throw unsupported();
    throw forbidden('This Vault API is read-only and issues no tokens. Use the web app, creds or /api/v1.');
  };
  app.all('/*', { schema, onRequest: refuse }, refuse);
}

export function kvRoutes(app: App, core: Core): void {
  const schema = { hide: true };
  app.get('/v1/sys/seal-status', { schema }, () => ({ ...STATUS, type: 'shamir', t: 1, n: 1, progress: 0 }));
  app.get('/v1/sys/health', { schema }, async () => {
    await requireReady(core);
    return {
      ...STATUS,
      standby: false,
      performance_standby: false,
      server_time_utc: Math.floor(Date.now() / 1000),
    };
  });

  void app.register(
    async (scope: App) => {
      scope.decorateRequest('namedSecretId', undefined);
      scope.setErrorHandler((error, request, reply) => replyInVaultShape(core, error, request, reply));
      scope.addHook('onRequest', async (request) => {
        request.caller = await authenticateToken(core, originOf(request, 'rest'), tokenOf(request));
      });
      secretRoutes(scope, core);
      lookUpRoutes(scope);
    },
    { prefix: '/v1' },
  );
}
