/** The proxy adds a credential and a plain GET can remove a device, so other sites must not reach it. */
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';

/** A site that points its own DNS name at this machine is same-origin to the browser. Only its name tells. */
export function isKnownHost({ host = '' }: IncomingHttpHeaders, allowedHosts: string[]): boolean {
  if (!URL.canParse(`http://${host}`)) return false;
  const name = new URL(`http://${host}`).hostname.replace(/^\[|\]$/g, '');
  return name === 'localhost' || isIP(name) !== 0 || allowedHosts.includes(name);
}

/** True for the client's own calls, and for programs such as curl, which no site can steer. */
export function isOwnCall(headers: IncomingHttpHeaders): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined && site !== 'same-origin') return false;
  // Browsers leave Sec-Fetch-Site out over plain HTTP on a network. There another site still cannot
  // add a header without asking first, and that question (OPTIONS) is never granted.
  const isBrowser =
    site !== undefined ||
    headers.origin !== undefined ||
    headers.referer !== undefined ||
    headers['user-agent']?.startsWith('Mozilla/');
  return !isBrowser || headers['x-requested-with'] !== undefined;
}
