// Lets a browser extension call the API with a token, so that ours needs no permission for the server's site. That
// permission would bring the owner's session cookie with it. No reply allows cookies, and no web page has such an origin.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { OAUTH_PATHS } from '../contract/connections.ts';

const EXTENSION_ORIGIN = /^(chrome|moz)-extension:\/\/[\da-z-]{32,36}$/;
const DEVICE_FLOW: string[] = [OAUTH_PATHS.deviceAuthorization, OAUTH_PATHS.token, OAUTH_PATHS.revoke];

const PREFLIGHT = {
  'access-control-allow-methods': 'GET, POST, PATCH',
  'access-control-allow-headers': 'authorization, content-type',
  'access-control-max-age': '7200',
};

/** Returns whether it has answered the request, as it does a preflight. */
export function admitExtension({ headers, method, url }: FastifyRequest, reply: FastifyReply): boolean {
  if (headers.origin === undefined || !EXTENSION_ORIGIN.test(headers.origin)) return false;
  if (!url.startsWith('/api/v1/') && !DEVICE_FLOW.includes(url)) return false;
  void reply.headers({ 'access-control-allow-origin': headers.origin, vary: 'origin' });
  if (method !== 'OPTIONS') return false;
  void reply.status(204).headers(PREFLIGHT).send();
  return true;
}
