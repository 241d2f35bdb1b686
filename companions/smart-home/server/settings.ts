import { validateHeaderName, validateHeaderValue } from 'node:http';
import { bearerCredential } from '../client/api/assumptions.ts';
import type { ReplyForms } from '../simulator/index.ts';

export interface Settings {
  host: string;
  port: number;
  /** Names that the client may be opened under, besides `localhost` and IP addresses. */
  allowedHosts: string[];
  /** Undefined means: simulate. */
  serverUrl: URL | undefined;
  credential: Record<string, string>;
  simulatedForms: ReplyForms;
}

const DEFAULT_PORT = '8124';

function readServerUrl(value: string): URL {
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.search || url.hash) {
    throw new Error('SMART_HOME_URL must be an http:// or https:// address without a query.');
  }
  if (url.username || url.password) {
    throw new Error('SMART_HOME_URL must not hold a user or password. Set SMART_HOME_TOKEN instead.');
  }
  url.pathname = url.pathname.replace(/(\/api\/v1)?\/*$/, '');
  return url;
}

function readCredential(token: string, header: string): Record<string, string> {
  if (!token && header) throw new Error('SMART_HOME_TOKEN_HEADER is set, but SMART_HOME_TOKEN is not.');
  if (!token) return {};
  try {
    validateHeaderName(header || 'authorization');
    validateHeaderValue('token', token);
  } catch {
    throw new Error('SMART_HOME_TOKEN or SMART_HOME_TOKEN_HEADER has a character that HTTP does not allow.');
  }
  return header ? { [header]: token } : bearerCredential(token);
}

export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const read = (name: string): string => env[`SMART_HOME_${name}`]?.trim() ?? '';

  const port = read('PORT') || DEFAULT_PORT;
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    throw new Error('SMART_HOME_PORT must be a number from 0 to 65535.');
  }
  const simulatedForms = read('SIMULATOR') || 'current';
  if (simulatedForms !== 'current' && simulatedForms !== 'older') {
    throw new Error('SMART_HOME_SIMULATOR must be "current" or "older".');
  }
  const host = read('HOST') || '127.0.0.1';
  return {
    host,
    port: Number(port),
    allowedHosts: [host, ...read('ALLOWED_HOSTS').split(',')].map((name) => name.trim().toLowerCase()),
    serverUrl: read('URL') ? readServerUrl(read('URL')) : undefined,
    credential: readCredential(read('TOKEN'), read('TOKEN_HEADER')),
    simulatedForms,
  };
}
