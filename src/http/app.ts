import Fastify, { type FastifySchemaCompiler, type FastifySerializerCompiler } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { z } from 'zod';
import { LIMITS } from '../contract/limits.ts';
import { toValidationError } from '../contract/primitives.ts';
import type { Core } from '../core/core.ts';
import { parseBodies } from './body-parser.ts';
import { dismissUnreadBody, replyToBrokenRequest, replyWithError } from './error-replies.ts';
import { admitExtension } from './extension-cors.ts';
import { identifyCaller } from './identify-caller.ts';
import { describeApi } from './openapi.ts';
import type { App } from './route-kit.ts';
import { accountRoutes } from './routes/account.ts';
import { adminRoutes } from './routes/admin.ts';
import { agentRoutes } from './routes/agents.ts';
import { auditRoutes } from './routes/audit.ts';
import { bulkRoutes } from './routes/bulk.ts';
import { companyRoutes } from './routes/company.ts';
import { gatewayRoutes } from './routes/gateway.ts';
import { connectionRoutes } from './routes/connections.ts';
import { extensionRoutes } from './routes/extension.ts';
import { healthRoutes } from './routes/health.ts';
import { kvRoutes } from './routes/kv.ts';
import { labelRoutes } from './routes/labels.ts';
import { loginRoutes } from './routes/logins.ts';
import { mcpRoutes } from './routes/mcp.ts';
import { notificationChannelRoutes } from './routes/notification-channels.ts';
import { oauthRoutes } from './routes/oauth.ts';
import { passkeySignInRoutes } from './routes/passkey-sign-in.ts';
import { pairingRoutes, passkeyRoutes } from './routes/passkeys.ts';
import { passwordReportRoutes } from './routes/password-report.ts';
import { proofRoutes } from './routes/proof.ts';
import { providerSignInRoutes } from './routes/provider-sign-in.ts';
import { secretRoutes } from './routes/secrets.ts';
import { signInRoutes } from './routes/sign-in.ts';
import { sshRoutes } from './routes/ssh.ts';
import { tokenRoutes } from './routes/tokens.ts';
import { transferRoutes } from './routes/transfer.ts';
import { webhookRoutes } from './routes/webhook.ts';
import { requireOwnHost } from './same-origin.ts';
import { securityHeaders } from './security-headers.ts';
import { serveWebApp } from './web-app.ts';

type Routes = (app: App, core: Core) => void;

const PUBLIC_ROUTES: Routes[] = [
  healthRoutes,
  signInRoutes,
  passkeySignInRoutes,
  providerSignInRoutes,
  webhookRoutes,
  oauthRoutes,
  mcpRoutes,
  gatewayRoutes,
  kvRoutes,
  extensionRoutes,
];
const API_ROUTES: Routes[] = [
  secretRoutes,
  bulkRoutes,
  passwordReportRoutes,
  labelRoutes,
  loginRoutes,
  agentRoutes,
  sshRoutes,
  auditRoutes,
  tokenRoutes,
  connectionRoutes,
  transferRoutes,
  accountRoutes,
  notificationChannelRoutes,
  passkeyRoutes,
  pairingRoutes,
  proofRoutes,
  adminRoutes,
];

const MAX_HEADERS_MS = 15 * 60_000;

const validator: FastifySchemaCompiler<z.ZodType> =
  ({ schema }) =>
  (data) => {
    const result = schema.safeParse(data ?? {});
    return result.success ? { value: result.data } : { error: toValidationError(result.error) };
  };
// Operations build each reply from an allow-list, and the compiler checks it against the route's schema.
const serializer: FastifySerializerCompiler<z.ZodType> = () => (data) => JSON.stringify(data);

function createServer(core: Core): App {
  const { config } = core;
  const { trustProxy } = config;
  return Fastify({
    // Requests are logged below, by route: a URL's query and a framework message can hold what a user typed.
    logger: false,
    trustProxy:
      typeof trustProxy === 'number' ? (_address: string, hop: number) => hop < trustProxy : trustProxy,
    bodyLimit: LIMITS.bodyBytes,
    // An upload through the gateway may take any time. `readBody` bounds every other one.
    requestTimeout: 0,
    http: {
      headersTimeout: Math.min(config.requestTimeoutSeconds * 1000, MAX_HEADERS_MS),
      connectionsCheckingInterval: 1000,
    },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 16_384 },
    // Given here, they keep Fastify from loading its own. Its types only know those.
    schemaController: {
      compilersFactory: { buildValidator: () => validator, buildSerializer: () => serializer } as object,
    },
    return503OnClosing: false,
    clientErrorHandler: replyToBrokenRequest,
    frameworkErrors: (error, request, reply) => {
      // A URL that the router refuses runs no hook.
      dismissUnreadBody(request);
      void replyWithError(core, error, request, reply);
    },
  }).withTypeProvider<ZodTypeProvider>();
}

function authenticated(app: App, core: Core, prefix: string, groups: Routes[]): void {
  void app.register(
    async (scope) => {
      scope.addHook('onRequest', (request) => identifyCaller(core, request));
      for (const routes of groups) routes(scope, core);
    },
    { prefix },
  );
}

export async function buildApp(core: Core): Promise<App> {
  const { config, log } = core;
  const app = createServer(core);
  const headers = securityHeaders(config);

  app.decorateRequest('caller', null as never);
  app.decorateRequest('secretReadAhead', undefined);
  app.setErrorHandler((error, request, reply) => replyWithError(core, error, request, reply));
  parseBodies(app, config);

  app.addHook('onRequest', (request, reply, done) => {
    void reply.headers(headers);
    requireOwnHost(config, request);
    if (!admitExtension(request, reply)) done();
  });
  app.addHook('onResponse', (request, reply, done) => {
    dismissUnreadBody(request);
    const route = request.routeOptions;
    const isRoutine =
      reply.statusCode < 400 &&
      (route.config.passive || /^\/(health|ready|metrics|assets)/.test(route.url ?? ''));
    const entry = {
      method: request.method,
      route: route.url,
      status: reply.statusCode,
      ms: Math.round(reply.elapsedTime),
      ip: request.ip,
    };
    log[isRoutine ? 'debug' : 'info'](entry, 'request');
    done();
  });

  if (config.metrics) (await import('./routes/metrics.ts')).metricsRoutes(app, core);
  await describeApi(app, config);
  for (const routes of PUBLIC_ROUTES) routes(app, core);
  authenticated(app, core, '/api/v1', API_ROUTES);
  if (config.companySecrets) authenticated(app, core, '/api', [companyRoutes]);
  await serveWebApp(app);
  return app;
}
