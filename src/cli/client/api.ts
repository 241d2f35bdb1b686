// Built on node:http, because `fetch` alone takes longer to load than Node takes to start.
import type { ErrorEnvelope } from '../../contract/errors.ts';
import { Failure, systemCode } from '../failure.ts';
import { findConnection, type Connection } from './connection.ts';
import { refusal } from './refusal.ts';

type Method = 'GET' | 'POST' | 'PATCH' | 'DELETE';

/** How long the server may stay silent. An import answers only when all of it is stored. */
const SILENCE_SECONDS = { usual: 30, import: 900 };
const MAX_REPLY_BYTES = 500 * 1024 * 1024;

interface Reply {
  status: number;
  location: string | undefined;
  body: Buffer;
}

function parse(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    return undefined;
  }
}

export class Api {
  readonly connection: Connection;

  constructor(connection: Connection) {
    this.connection = connection;
  }

  /** `path` follows `/api/v1`. Any answer other than success becomes a `Failure`. */
  async call<Result>(method: Method, path: string, body?: unknown): Promise<Result> {
    const reply = await this.bytes(method, path, body);
    const result = parse(reply);
    if (result === undefined && method !== 'DELETE') throw this.#notOurServer('did not answer in JSON');
    return result as Result;
  }

  async bytes(method: Method, path: string, body?: unknown): Promise<Buffer> {
    const { status, location, body: reply } = await this.#send(method, path, body);
    if (status >= 200 && status < 300) return reply;
    const { error } = (parse(reply) ?? {}) as Partial<ErrorEnvelope>;
    if (typeof error?.code === 'string' && typeof error.message === 'string') throw refusal(error);
    if (status === 413)
      throw new Failure('payload_too_large', 'A proxy refused the request as too large.', [
        'Raise its body limit.',
      ]);
    if (status >= 502 && status <= 504)
      throw new Failure('unavailable', `The server is unavailable (HTTP ${status}).`, ['Try again later.']);
    // The token never follows a redirect.
    throw this.#notOurServer(location ? `redirects to ${location}` : `answered with HTTP ${status}`);
  }

  #notOurServer(what: string): Failure {
    return new Failure('unexpected_reply', `${this.connection.url} ${what}.`, [
      'Check that GNEXUS_CREDS_URL, or the address given to `creds login`, is that of a gnexus-creds server.',
    ]);
  }

  #send(method: Method, path: string, body: unknown): Promise<Reply> {
    const { url, token } = this.connection;
    const { request } = url.startsWith('https:')
      ? process.getBuiltinModule('node:https')
      : process.getBuiltinModule('node:http');
    const seconds = path === '/import' ? SILENCE_SECONDS.import : SILENCE_SECONDS.usual;
    const headers = {
      authorization: `Bearer ${token}`,
      'user-agent': 'gnexus-creds-cli',
      ...(body !== undefined && { 'content-type': 'application/json' }),
    };

    return new Promise((resolve, reject) => {
      const fail = (error: Error): void =>
        reject(
          new Failure(
            'unreachable',
            `No complete answer from ${url}: ${error.message || systemCode(error)}.`,
            [
              /CERT|SIGNATURE/.test(systemCode(error))
                ? 'To trust a private certificate authority, set NODE_EXTRA_CA_CERTS.'
                : 'Check that the server is running, and that the address is right.',
            ],
          ),
        );
      const outgoing = request(
        `${url}/api/v1${path}`,
        { method, headers, timeout: seconds * 1000 },
        (response) => {
          const chunks: Buffer[] = [];
          let size = 0;
          response.on('error', fail).on('data', (chunk: Buffer) => {
            chunks.push(chunk);
            size += chunk.length;
            if (size > MAX_REPLY_BYTES) outgoing.destroy(new Error('it is larger than 500 MB'));
          });
          response.on('end', () =>
            resolve({
              status: response.statusCode ?? 0,
              location: response.headers.location,
              body: Buffer.concat(chunks),
            }),
          );
        },
      );
      outgoing
        .on('error', fail)
        .on('timeout', () => outgoing.destroy(new Error(`it was silent for ${seconds} s`)));
      outgoing.end(body === undefined ? undefined : JSON.stringify(body));
    });
  }
}

export async function connect(): Promise<Api> {
  return new Api(await findConnection());
}

/** Leaves out what is undefined. */
export function query(parameters: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return `?${new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)])).toString()}`;
}
