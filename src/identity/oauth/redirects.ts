import { LOOPBACK_NAME } from '../../contract/loopback.ts';
import { LIMITS } from '../../contract/limits.ts';
import type { ConsentPrompt } from '../../contract/oauth.ts';

/** Schemes that run in our page, read files, cross the network in the clear, or start a part of the system. */
const NOT_AN_APP =
  /^(javascript|vbscript|data|blob|about|file|filesystem|view-source|jar|chrome|wss?|s?ftps?|smb|nfs|afp|ssh|telnet|ldaps?|mailto|tel|sms|intent|shell|search(-ms)?|ms-.*|microsoft-edge.*|x-safari-.*|googlechromes?|firefox|urn):$/;

/** Schemes with which a browser, calendar or reader fetches the address, so the code would leave the device. */
const FETCHED =
  /^((.+[-+.])?https?|web\+.*|webcals?|feeds?|(web)?davs?|itms.*|android-app|brave|firefox-.*|googlechrome-.*):$/;

/** A client would read these before ours. A planted `iss` sends it to another server with our code (RFC 9207). */
const PARTS_OF_ANSWER = ['code', 'state', 'iss'];

const isLoopback = (url: URL): boolean => url.protocol === 'http:' && LOOPBACK_NAME.test(url.hostname);

/** HTTPS, plain HTTP on loopback, or an app's own scheme. */
export function isUsableRedirect(uri: unknown): uri is string {
  if (typeof uri !== 'string' || uri.length > LIMITS.oauthUri) return false;
  if (!/^[!-~]+$/.test(uri) || /[#*\\]/.test(uri) || !URL.canParse(uri)) return false;
  const url = new URL(uri);
  if (url.username || url.password) return false;
  if (PARTS_OF_ANSWER.some((name) => url.searchParams.has(name))) return false;
  if (url.protocol === 'https:' || isLoopback(url)) return true;
  return !NOT_AN_APP.test(url.protocol) && !FETCHED.test(url.protocol);
}

function withoutLoopbackPort(uri: string): string {
  const url = new URL(uri);
  return isLoopback(url) ? Object.assign(url, { port: '' }).href : uri;
}

/** An exact match, but for the port on loopback, which a program picks as it starts (RFC 8252, 7.3). */
export function isRegistered(registered: string[], uri: string): boolean {
  return isUsableRedirect(uri) && registered.map(withoutLoopbackPort).includes(withoutLoopbackPort(uri));
}

export function destinationOf(uri: string): ConsentPrompt['destination'] {
  const url = new URL(uri);
  if (LOOPBACK_NAME.test(url.hostname) && /^https?:$/.test(url.protocol))
    return { kind: 'loopback', host: url.host };
  // Any app can claim any host under its own scheme, so only the scheme says who gets the answer.
  return url.protocol === 'https:' ? { kind: 'site', host: url.host } : { kind: 'app', host: url.protocol };
}
