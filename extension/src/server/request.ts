import type { Connection } from './connection.ts';

const TIMEOUT_SECONDS = 15;
const WIDEN = 'To allow more, disconnect in the extension’s settings and connect again.';

/** `code` is the API's or OAuth's error code, `unreachable`, or `not_ours` for a reply of some other program. */
export class ServerError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export const failedWith = (error: unknown, ...codes: string[]): boolean =>
  error instanceof ServerError && codes.includes(error.code);

interface Refusal {
  error?: string | { code: string; message: string };
  error_description?: string;
}

async function send<Reply>(origin: string, path: string, init: RequestInit): Promise<Reply> {
  const response = await fetch(origin + path, {
    ...init,
    // The token alone says who is asking, and it follows no redirect.
    credentials: 'omit',
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
  }).catch(() => {
    // A browser does not say which of the two it is.
    const certificate = origin.startsWith('https:') ? ', or this browser does not trust its certificate' : '';
    throw new ServerError('unreachable', `No gnexus-creds server answers at ${origin}${certificate}.`);
  });
  const body = (await response.json().catch(() => undefined)) as Refusal | undefined;
  if (response.ok && body) return body as Reply;
  const error = body?.error;
  if (typeof error === 'string') throw new ServerError(error, body?.error_description ?? error);
  if (error?.code === 'insufficient_scope') throw new ServerError(error.code, `${error.message} ${WIDEN}`);
  if (error?.code) throw new ServerError(error.code, error.message);
  throw new ServerError('not_ours', `${origin} did not answer as gnexus-creds does (${response.status}).`);
}

export function request<Reply>(
  { url, token }: Connection,
  method: 'GET' | 'POST' | 'PATCH',
  path: string,
  body?: object,
): Promise<Reply> {
  return send(url, `/api/v1${path}`, {
    method,
    headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
    body: body && JSON.stringify(body),
  });
}

export function postForm<Reply>(origin: string, path: string, form: Record<string, string>): Promise<Reply> {
  return send(origin, path, { method: 'POST', body: new URLSearchParams(form) });
}
