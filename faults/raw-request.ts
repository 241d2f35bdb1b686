// Requests that an ordinary HTTP client would not send.
import { connect, type Socket } from 'node:net';

export interface RawReply {
  /** 0 if the connection closed with no reply. */
  status: number;
  seconds: number;
}

const GIVE_UP_MS = 20_000;

/** The start of a request, without the empty line that ends its headers. */
export function head(line: string, headers: Record<string, string | number>): string {
  const all = { host: '127.0.0.1', 'content-type': 'application/json', ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return `${line} HTTP/1.1\r\n${lines.join('')}`;
}

/** Lets `write` use a connection until the reply starts, the server closes it, or time is up. */
export function rawRequest(url: string, write: (socket: Socket) => void): Promise<RawReply> {
  const started = performance.now();
  const socket = connect(Number(new URL(url).port), '127.0.0.1', () => write(socket));
  const giveUp = setTimeout(() => socket.destroy(), GIVE_UP_MS);
  let status = 0;
  socket.on('error', () => undefined);
  socket.once('data', (bytes) => {
    status = Number(bytes.toString('latin1', 9, 12));
    socket.destroy();
  });
  return new Promise((resolve) =>
    socket.once('close', () => {
      clearTimeout(giveUp);
      resolve({ status, seconds: (performance.now() - started) / 1000 });
    }),
  );
}
