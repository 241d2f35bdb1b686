import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { LIMITS } from '../src/contract/limits.ts';
import { EXPORT_FORMAT, EXPORT_VERSION } from '../src/contract/transfer.ts';
import { SCOPES } from '../src/contract/vocabulary.ts';
import { startVault } from '../tests/support/vault.ts';
import { head, rawRequest } from './raw-request.ts';
import { check, type Run } from './report.ts';

const HEAP_MB = 256;
const REFUSED_WITHIN_SECONDS = 10;
const MB = 1024 * 1024;

const nested = (depth: number): string => '['.repeat(depth) + ']'.repeat(depth);
const listOf = (item: string, count: number): string => `[${`${item},`.repeat(count - 1)}${item}]`;
const keys = (count: number): string => Array.from({ length: count }, (_, n) => `"k${n}":0`).join();
const text = (bytes: number): string => `"${'x'.repeat(bytes)}"`;
const secretWith = (fields: string): string => `{"title":"t","fields":${fields}}`;
const importOf = (secrets: string): string =>
  `{"format":"${EXPORT_FORMAT}","version":${EXPORT_VERSION},"secrets":${secrets}}`;

/** What is sent, where, and its body. Each is within the route's limit on bytes. */
const BODIES: [string, string, () => string][] = [
  ['a million levels of nesting', 'secrets', () => nested(1_000_000)],
  ['a million levels of nesting', '/mcp', () => nested(1_000_000)],
  ['a million levels of nesting', 'import', () => importOf(nested(1_000_000))],
  ['8 million empty fields', 'secrets', () => secretWith(listOf('{}', 8_000_000))],
  ['190,000 wrong fields', 'secrets', () => secretWith(listOf('0', 190_000))],
  ['190,000 unknown keys', 'secrets', () => `{${keys(190_000)}}`],
  ['a 25 MB title', 'secrets', () => `{"title":${text(25 * MB)},"fields":[]}`],
  ['a batch of 90,000 messages', '/mcp', () => listOf('{}', 90_000)],
  ['10 million empty secrets', 'import', () => importOf(listOf('{}', 10_000_000))],
  [
    'a secret with 2 million empty fields',
    'import',
    () => importOf(`[${secretWith(listOf('{}', 2_000_000))}]`),
  ],
  [
    'a secret with 2 million empty versions',
    'import',
    () => importOf(`[{"title":"t","fields":[],"versions":${listOf('{}', 2_000_000)}}]`),
  ],
  [
    'a secret with 4,000 versions of 500 empty fields',
    'import',
    () => importOf(`[{"title":"t","fields":[],"versions":${listOf(secretWith(listOf('{}', 500)), 4000)}}]`),
  ],
  ['a 127 MB title', 'import', () => importOf(`[{"title":${text(127 * MB)},"fields":[]}]`)],
  ['a 127 MB format name', 'import', () => `{"format":${text(127 * MB)}}`],
  ['a 127 MB key', 'import', () => `{${text(127 * MB)}:0}`],
];

export async function oversizedRequests({ quick, defer }: Run): Promise<void> {
  const vault = await startVault({ NODE_OPTIONS: `--max-old-space-size=${HEAP_MB}` });
  defer(vault.stop);
  const script = await (await vault.signIn()).createToken([...SCOPES]);

  const refuses = (name: string, send: () => Promise<{ status: number }>, expected?: number): Promise<void> =>
    check(name, async () => {
      const started = performance.now();
      const { status } = await send().catch(() => ({ status: 0 }));
      const seconds = (performance.now() - started) / 1000;
      if (!(await vault.anonymous.get('/health').catch(() => undefined))) {
        await vault.restart();
        assert.fail(`The server died with its heap capped at ${HEAP_MB} MB.`);
      }
      assert.ok(expected ? status === expected : status >= 400 && status < 500, `It answered ${status}.`);
      assert.ok(seconds < REFUSED_WITHIN_SECONDS, `It took ${seconds.toFixed(1)} s.`);
      return `${status} in ${seconds.toFixed(2)} s`;
    });
  const headOnly = (line: string, headers: Record<string, string | number>) => () =>
    rawRequest(vault.url, (socket) => socket.write(`${head(line, headers)}\r\n`));

  const announced = { ...script.headers, 'content-length': 2 ** 40 };
  await refuses('a terabyte is refused unread', headOnly('POST /api/v1/import', announced), 413);
  const anonymous = { 'content-length': LIMITS.importBytes };
  await refuses('an import from nobody is refused unread', headOnly('POST /api/v1/import', anonymous), 401);
  await refuses('100 KB of headers', headOnly('GET /ready', { 'x-large': 'x'.repeat(100_000) }), 431);
  await refuses('a 100 KB URL', headOnly(`GET /${'x'.repeat(100_000)}`, {}), 431);
  await refuses(
    'a chunked body is cut off at the limit',
    () =>
      rawRequest(vault.url, (socket) => {
        socket.write(
          `${head('POST /api/v1/secrets', { ...script.headers, 'transfer-encoding': 'chunked' })}\r\n`,
        );
        const chunk = `${MB.toString(16)}\r\n${' '.repeat(MB)}\r\n`;
        Readable.from(Array.from({ length: 1000 }, () => chunk)).pipe(socket);
      }),
    413,
  );

  for (const [what, path, make] of BODIES) {
    if (quick && what.includes('127 MB')) continue;
    const body = Buffer.from(make());
    await refuses(`${what}, to ${path}`, () =>
      script.post(path, body, { accept: 'application/json, text/event-stream' }),
    );
  }

  const large = Buffer.from(secretWith(listOf(`{"name":"n","value":${text(5 * MB)}}`, 5)));
  const count = quick ? 4 : 12;
  await refuses(`${count} secrets of 25 MB at once`, async () => {
    const replies = await Promise.all(Array.from({ length: count }, () => script.post('secrets', large)));
    return { status: Math.max(...replies.map((reply) => reply.status)) };
  });

  await check('a secret of the largest size is still stored and revealed', async () => {
    const value = 'x'.repeat(LIMITS.valueBytes);
    const fields = Array.from({ length: 63 }, (_, n) => ({ name: `f${n}`, value }));
    assert.equal((await script.reveal((await script.createSecret({ fields })).id)).f62, value);
  });
}
