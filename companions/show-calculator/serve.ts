import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { buildPage } from './build.ts';

const HOST = '127.0.0.1';
// Fixed, because a browser keeps saved state for each port separately.
const DEFAULT_PORT = '4180';
const USAGE = 'Usage: npm run calculator -- [--port NUMBER] [--build-only]';

async function serve(page: string, port: number): Promise<void> {
  const server = createServer((request, response) => {
    const found = /^\/(index\.html)?(\?|$)/.test(request.url ?? '');
    response.writeHead(found ? 200 : 404, {
      'content-type': `text/${found ? 'html' : 'plain'}; charset=utf-8`,
      'cache-control': 'no-cache',
    });
    response.end(found ? page : 'Not found\n');
  });
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const why = code === 'EADDRINUSE' ? `Port ${port} is in use` : message;
    throw new Error(`${why}. Choose another: npm run calculator -- --port NUMBER`, { cause });
  }
  console.log(`Open http://${HOST}:${(server.address() as AddressInfo).port}/ (Ctrl+C stops the server)`);
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      port: { type: 'string', default: DEFAULT_PORT },
      'build-only': { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return console.log(USAGE);
  if (!/^\d+$/.test(values.port) || Number(values.port) > 65535) {
    throw new Error(`--port takes a number from 0 to 65535, not "${values.port}".`);
  }

  const page = await buildPage();
  const output = new URL('dist/index.html', import.meta.url);
  await mkdir(new URL('.', output), { recursive: true });
  await writeFile(output, page);
  console.log(`Built ${fileURLToPath(output)}, which also opens straight from disk.`);
  if (!values['build-only']) await serve(page, Number(values.port));
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
