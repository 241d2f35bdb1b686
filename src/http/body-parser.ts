import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Config } from '../config/config.ts';
import { ApiError } from '../contract/errors.ts';
import { parseJson } from './json-scan.ts';
import { asUtf8, readBody } from './read-body.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The handler gets the body as a Buffer, exactly as it was sent. */
    rawBody?: boolean;
  }
}

export function requireJson(request: FastifyRequest): void {
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new ApiError(
      'unsupported_media_type',
      'Send the body as JSON, with the header Content-Type: application/json.',
    );
  }
}

/** One parser for every route, so that size, pace, encoding and depth are bounded in one place. */
export function parseBodies(app: FastifyInstance, config: Config): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', async (request: FastifyRequest, stream: IncomingMessage) => {
    if (request.is404) return undefined;
    const route = request.routeOptions;
    const body = await readBody(stream, route.bodyLimit, config.requestTimeoutSeconds);
    if (route.config.rawBody) return body;
    if (body.length === 0) return undefined;
    requireJson(request);
    return parseJson(asUtf8(body));
  });
}
