import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { errorCode } from '../../config/private-files.ts';

/** Below the ports that systems give to outgoing connections, one of which could take ours before it is bound. */
const PORTS = [10_100, 32_000] as const;
const ATTEMPTS = 100;

export async function freePort(): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const port = randomInt(...PORTS);
    const probe = createServer((socket) => socket.destroy()).listen(port, '127.0.0.1');
    try {
      await once(probe, 'listening');
      await new Promise((closed) => probe.close(closed));
      return port;
    } catch (error) {
      if (attempt === ATTEMPTS || errorCode(error) !== 'EADDRINUSE') throw error;
    }
  }
}
