import type { FastifyRequest } from 'fastify';
import type { Config } from '../config/config.ts';
import { LOOPBACK_NAME } from '../contract/loopback.ts';
import { forbidden } from '../core/policy.ts';

/** Stops DNS rebinding: another site's name pointed at this machine gets no answer. */
export function requireOwnHost(config: Config, request: FastifyRequest): void {
  const name = (request.headers.host ?? '').replace(/:\d+$/, '').toLowerCase();
  if (config.onDefaultAddress && !LOOPBACK_NAME.test(name)) {
    throw forbidden(
      'This server answers only as localhost. Set GNEXUS_CREDS_PUBLIC_URL to reach it by another name.',
    );
  }
}

export function isOwnOrigin(config: Config, request: FastifyRequest, origin: string): boolean {
  if (origin === config.publicUrl) return true;
  const sameHost = `http://${request.headers.host}`;
  return (
    config.onDefaultAddress &&
    (origin === sameHost || origin === config.publicUrl.replace('localhost', '127.0.0.1'))
  );
}

/** Stands in for a CSRF token. At least one of the two headers must be there, and neither may disagree. */
export function requireSameOrigin(config: Config, request: FastifyRequest): void {
  if (!request.headers.origin && !request.headers['sec-fetch-site']) {
    throw forbidden(
      'A request with a session cookie must send this server’s address in Origin. Scripts should use an API token.',
    );
  }
  refuseCrossOrigin(config, request);
}

/** Refuses what a browser sends for another site. Other clients send neither header, and pass. */
export function refuseCrossOrigin(config: Config, request: FastifyRequest): void {
  const { origin, 'sec-fetch-site': site } = request.headers;
  if (
    (origin !== undefined && !isOwnOrigin(config, request, origin)) ||
    (site !== undefined && site !== 'same-origin')
  ) {
    throw forbidden(`This request came from another origin than ${config.publicUrl}.`);
  }
}
