import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { COMPANY_FAILURES, type CompanyError } from '../contract/company.ts';
import { ApiError, type FieldProblem } from '../contract/errors.ts';
import { GATEWAY_HEADERS } from '../contract/gateway.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { explainFailure } from '../core/explain-failure.ts';
import { recordRefusal } from '../vault/access/record-refusal.ts';
import { redirectOfListVerb } from './kv/list-verb.ts';
import { oauthChallenge } from './mcp-challenge.ts';

const DRAIN_MS = 3000;
const COMPANY_PATH = /^\/api\/(secrets|company)(\/|\?|$)/;

/** Fastify's own messages can quote the request, so they are replaced. */
function fromFramework(error: unknown): ApiError | undefined {
  const { code, statusCode } = error as { code?: unknown; statusCode?: unknown };
  if (error instanceof ApiError || typeof statusCode !== 'number' || statusCode >= 500) return undefined;
  if (statusCode === 415)
    return new ApiError('unsupported_media_type', 'The Content-Type header must be application/json.');
  if (statusCode === 404 || statusCode === 403 || statusCode === 414)
    return new ApiError('not_found', 'No such route');
  return new ApiError(
    'bad_request',
    code === 'FST_ERR_BAD_URL' ? 'The URL is not valid.' : 'The request is not valid.',
  );
}

export const apiErrorOf = (core: Core, thrown: unknown): ApiError =>
  fromFramework(thrown) ?? explainFailure(core, thrown);

function inCompanyShape(error: ApiError, method: string): CompanyError {
  if (error.code === 'validation_error') {
    const problems = error.details.fields as FieldProblem[];
    const message = problems.map(({ path, message }) =>
      `${path.replace('expires_at', 'expiresAt')} ${message}`.trim(),
    );
    return { statusCode: 400, message, error: 'Bad Request' };
  }
  const message = COMPANY_FAILURES[error.code] ?? error.message;
  return {
    statusCode: error.status,
    message: method === 'DELETE' ? message.replace('to access', 'to delete') : message,
    error: STATUS_CODES[error.status] ?? 'Error',
  };
}

/** Closing under a client that is still sending would lose it our reply, so its body is discarded for a moment first. */
export function dismissUnreadBody(request: FastifyRequest): void {
  if (request.raw.complete) return;
  request.raw.resume();
  setTimeout(() => request.raw.complete || request.raw.socket?.destroy(), DRAIN_MS).unref();
}

export async function replyWithError(
  core: Core,
  thrown: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<void> {
  const error = apiErrorOf(core, thrown);
  const caller = request.caller as Caller | null | undefined;
  if (caller) {
    const { url, schema } = request.routeOptions;
    const secretId = url?.startsWith('/api/v1/secrets/:id')
      ? (request.params as { id: string }).id
      : undefined;
    await recordRefusal(core, caller, schema?.operationId ?? 'request', secretId, error);
  }
  if (!request.raw.complete && error.code !== 'request_timeout') void reply.removeHeader('connection');
  if (error.code === 'rate_limited') void reply.header('retry-after', String(error.details.retry_after));
  if (error.code === 'unavailable') void reply.header('retry-after', '2');
  const isGateway = request.url.startsWith('/gateway/');
  if (isGateway) void reply.header(GATEWAY_HEADERS.error, error.code);
  // Git sends the password in its URL only once it is asked for Basic. A browser would show a dialog.
  const scheme = isGateway && request.headers['user-agent']?.startsWith('git/') ? 'Basic' : 'Bearer';
  if (error.code === 'unauthorized') {
    const challenge = [`${scheme} realm="gnexus-creds"`, ...oauthChallenge(core.config, request)];
    // Set beneath Fastify, which would lower its case: a hosted client is said to miss it then.
    reply.raw.setHeader('WWW-Authenticate', challenge.join(', '));
  }

  // The company shape has no room for what the web app needs to give proof.
  const companyError =
    core.config.companySecrets &&
    error.code !== 'proof_required' &&
    COMPANY_PATH.test(request.url) &&
    inCompanyShape(error, request.method);
  await reply
    .removeHeader('content-disposition')
    .type('application/json; charset=utf-8')
    .status(companyError ? companyError.statusCode : error.status)
    .send(JSON.stringify(companyError || error.toEnvelope()));
}

/** For what Node refuses before there is a request: bad syntax, huge headers, or headers that never finish. */
export function replyToBrokenRequest(
  cause: Error & { code?: string; rawPacket?: unknown },
  socket: Socket,
): void {
  const error =
    cause.code === 'ERR_HTTP_REQUEST_TIMEOUT'
      ? new ApiError('request_timeout', 'The request arrived too slowly.')
      : cause.code === 'HPE_HEADER_OVERFLOW'
        ? new ApiError('headers_too_large', 'The request’s URL and headers must be at most 16 KB.')
        : new ApiError('bad_request', 'The request is not valid HTTP.');
  const body = JSON.stringify(error.toEnvelope());
  if (socket.writable) {
    socket.write(
      redirectOfListVerb(cause) ??
        `HTTP/1.1 ${error.status} ${STATUS_CODES[error.status]}\r\nContent-Type: application/json; charset=utf-8\r\n` +
          `Content-Length: ${Buffer.byteLength(body)}\r\nConnection: close\r\n\r\n${body}`,
    );
  }
  socket.destroy();
}
