import assert from 'node:assert/strict';
import type { Socket } from 'node:net';
import { startVault } from '../tests/support/vault.ts';
import { head, rawRequest } from './raw-request.ts';
import { check, type Run } from './report.ts';

const TIMEOUT_SECONDS = 1;
/** The server looks for overdue headers once a second. The rest is room for a busy machine. */
const REFUSED_WITHIN_SECONDS = TIMEOUT_SECONDS + 5;
const CONNECTIONS_OF_EACH_KIND = 100;

const dripping = (start: string, drop: string) => (socket: Socket) => {
  socket.write(start);
  const drip = setInterval(() => socket.write(drop), 200);
  socket.once('close', () => clearInterval(drip));
};

export async function slowRequests({ defer }: Run): Promise<void> {
  const vault = await startVault({
    NODE_OPTIONS: '--max-old-space-size=128',
    GNEXUS_CREDS_REQUEST_TIMEOUT_SECONDS: String(TIMEOUT_SECONDS),
  });
  defer(vault.stop);
  const owner = await vault.signIn();
  const { headers } = await owner.createToken(['write']);
  const { id } = await owner.createSecret();

  const promised = { 'content-length': 1000 };
  const kinds: Record<string, (socket: Socket) => void> = {
    'a connection that says nothing': () => undefined,
    'headers that never end': dripping(head('GET /ready', {}), 'x-more: 1\r\n'),
    'a body that drips': dripping(`${head('POST /api/v1/secrets', { ...headers, ...promised })}\r\n`, ' '),
    'a body that drips, from nobody': dripping(`${head('POST /auth/link', promised)}\r\n`, ' '),
  };
  const checks = Object.entries(kinds).map(([kind, write]) =>
    check(`${kind} gets 408, ${CONNECTIONS_OF_EACH_KIND} at once`, async () => {
      const replies = await Promise.all(
        Array.from({ length: CONNECTIONS_OF_EACH_KIND }, () => rawRequest(vault.url, write)),
      );
      const slowest = Math.max(...replies.map((reply) => reply.seconds));
      assert.ok(slowest < REFUSED_WITHIN_SECONDS, `One was held for ${slowest.toFixed(1)} s.`);
      // A drop that crosses the refusal resets the connection, and the reply is lost with it.
      const statuses = new Set(replies.map((reply) => reply.status).filter(Boolean));
      assert.deepEqual(statuses, new Set([408]));
      return `within ${slowest.toFixed(1)} s`;
    }),
  );
  await check('the owner is served meanwhile', async () => {
    for (let reveal = 0; reveal < 20; reveal++)
      assert.deepEqual(await owner.reveal(id), { password: 'hunter2' });
  });
  await Promise.all(checks);
}
