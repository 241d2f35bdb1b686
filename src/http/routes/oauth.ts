// The endpoints that OAuth clients call. They take no cookie, and answer in the protocol's shapes instead of ours.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { OAUTH_PATHS } from '../../contract/connections.ts';
import { LIMITS } from '../../contract/limits.ts';
import type { Core } from '../../core/core.ts';
import { resourceMetadata, serverMetadata } from '../../identity/oauth/metadata.ts';
import { OAuthError } from '../../identity/oauth/protocol.ts';
import { MCP_RESOURCES } from '../../identity/oauth/resources.ts';
import { apiErrorOf } from '../error-replies.ts';
import { originOf } from '../identify-caller.ts';
import { asTyped, RESOURCE_METADATA_PATH } from '../mcp-challenge.ts';
import type { App } from '../route-kit.ts';

/** No client has a secret, but some send their id as Basic all the same. */
function basicClientId({ headers }: FastifyRequest): string | undefined {
  const encoded = /^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  const id = encoded && /^(.+):[^:]*$/.exec(Buffer.from(encoded, 'base64').toString())?.[1];
  return (id && new URLSearchParams(`id=${id}`).get('id')) || undefined;
}

function formOf(request: FastifyRequest): URLSearchParams {
  if (!/^application\/x-www-form-urlencoded\s*(;|$)/i.test(request.headers['content-type'] ?? ''))
    throw new OAuthError('invalid_request', 'Send the body as application/x-www-form-urlencoded.');
  const params = new URLSearchParams(Buffer.isBuffer(request.body) ? request.body.toString() : '');
  const clientId = basicClientId(request);
  if (clientId && !params.has('client_id')) params.set('client_id', clientId);
  return params;
}

function replyWithOAuthError(
  core: Core,
  thrown: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
): void {
  if (thrown instanceof OAuthError)
    return void reply.status(400).send({ error: thrown.code, error_description: thrown.message });
  const { status, code, message, details } = apiErrorOf(core, thrown);
  if (code !== 'request_timeout') void reply.removeHeader('connection');
  const isPassing = code === 'rate_limited' || code === 'unavailable';
  if (isPassing) void reply.header('retry-after', String(details.retry_after ?? 2));
  const error = isPassing ? 'temporarily_unavailable' : status >= 500 ? 'server_error' : 'invalid_request';
  void reply.status(status).send({ error, error_description: message });
}

export function oauthRoutes(app: App, core: Core): void {
  const { config } = core;
  const hidden = { schema: { hide: true } };
  const json = {
    ...hidden,
    bodyLimit: LIMITS.oauthBodyBytes,
    errorHandler: (error: unknown, request: FastifyRequest, reply: FastifyReply) =>
      replyWithOAuthError(core, error, request, reply),
  };
  const form = { ...json, config: { rawBody: true } };

  app.get('/.well-known/oauth-authorization-server', hidden, () => serverMetadata(config));
  app.get(RESOURCE_METADATA_PATH, hidden, (request) =>
    resourceMetadata(config, asTyped(config, request, '').origin),
  );
  for (const path of MCP_RESOURCES) {
    app.get(RESOURCE_METADATA_PATH + path, hidden, (request) =>
      resourceMetadata(config, asTyped(config, request, path).href),
    );
  }

  app.post(OAUTH_PATHS.register, json, async (request, reply) => {
    const { registerClient } = await import('../../identity/oauth/register-client.ts');
    return reply.status(201).send(await registerClient(core, originOf(request, 'mcp'), request.body));
  });

  app.post(OAUTH_PATHS.token, form, async (request) => {
    const { answerTokenRequest } = await import('../../identity/oauth/token-request.ts');
    return answerTokenRequest(core, originOf(request, 'mcp'), formOf(request));
  });

  app.post(OAUTH_PATHS.revoke, form, async (request) => {
    const { revokePresented } = await import('../../identity/oauth/revoke.ts');
    await revokePresented(core, originOf(request, 'rest'), formOf(request));
    return {};
  });

  app.post(OAUTH_PATHS.deviceAuthorization, form, async (request) => {
    const { beginDeviceLogin } = await import('../../identity/oauth/device-login.ts');
    return beginDeviceLogin(core, originOf(request, 'rest'), formOf(request));
  });
}
