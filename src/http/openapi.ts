import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import type { Config } from '../config/config.ts';
import { VERSION } from '../config/package-info.ts';
import type { App } from './route-kit.ts';
import { DOCS_POLICY } from './security-headers.ts';

interface Operation {
  requestBody?: { required?: boolean; content: Record<string, { schema: { required?: string[] } }> };
  responses: Record<string, { description: string }>;
}

const STATUS_DESCRIPTIONS: Record<string, string> = { 200: 'OK', 201: 'Created', 204: 'Done' };

/** Fills in what the generator cannot know: a body without required keys may be left out, and what a status means. */
function complete<Document extends object>(document: Document): Document {
  const { paths } = document as { paths: Record<string, Record<string, Operation>> };
  for (const { requestBody, responses } of Object.values(paths).flatMap((path) => Object.values(path))) {
    if (requestBody)
      requestBody.required = Boolean(requestBody.content['application/json']?.schema.required?.length);
    for (const [status, response] of Object.entries(responses)) {
      if (response.description === 'Default Response')
        response.description = STATUS_DESCRIPTIONS[status] ?? 'A failure';
    }
  }
  return document;
}

/** Register before the routes, which it collects as they are added. */
export async function describeApi(app: App, config: Config): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'gnexus-creds',
        version: VERSION,
        description:
          'A secret store for a person, their scripts and their AI agents. Send an API token as `Authorization: Bearer gcr_…`. Lists and reads never return an encrypted or masked value; only a reveal or an export does, and each is audited first.',
      },
      components: {
        securitySchemes: {
          token: { type: 'http', scheme: 'bearer', description: 'An API token, made in the web app' },
          session: {
            type: 'apiKey',
            in: 'cookie',
            name: config.session.cookieName,
            description: 'The web app’s login session',
          },
        },
      },
      security: [{ token: [] }, { session: [] }],
    },
    transform: jsonSchemaTransform,
    transformObject: (document) => complete(jsonSchemaTransformObject(document)),
  });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: DOCS_POLICY,
    theme: { title: 'gnexus-creds API' },
    uiConfig: { layout: 'BaseLayout', deepLinking: true, validatorUrl: null },
  });
}
