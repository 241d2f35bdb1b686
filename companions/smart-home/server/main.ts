import { mkdtempSync, rmSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sampleHome } from '../simulator/home.ts';
import { createSimulator } from '../simulator/index.ts';
import { createApp } from './app.ts';
import { buildClient } from './build.ts';
import type { Upstream } from './proxy.ts';
import { readSettings, type Settings } from './settings.ts';

async function findUpstream({ serverUrl, credential, simulatedForms }: Settings): Promise<Upstream> {
  if (serverUrl) return { url: serverUrl, credential };
  const simulator = createSimulator(sampleHome(), simulatedForms);
  return { url: new URL(await simulator.listen({ host: '127.0.0.1', port: 0 })), credential: {} };
}

async function serve(settings: Settings): Promise<void> {
  // A folder of its own, so that a second start or a new build cannot pull files from under this one.
  const folder = mkdtempSync(join(tmpdir(), 'smart-home-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit());
  await buildClient(folder);

  const { host, port, serverUrl, allowedHosts } = settings;
  const app = createApp({
    folder,
    upstream: await findUpstream(settings),
    simulation: !serverUrl,
    allowedHosts,
  });
  await app.listen({ host, port }).catch((error: NodeJS.ErrnoException) => {
    throw new Error(
      `Cannot listen on ${host}:${port} (${error.code}). Set SMART_HOME_PORT or SMART_HOME_HOST.`,
    );
  });

  const bound = app.server.address() as AddressInfo;
  const shownHost = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  console.log(`Smart home: http://${shownHost}:${bound.port}/`);
  console.log(
    serverUrl ? `Server: ${serverUrl.href}` : 'This is a simulation. Set SMART_HOME_URL for a real server.',
  );
  if (serverUrl && !/^(127\.|::1$)/.test(bound.address)) {
    console.warn('Warning: the client has no sign-in. Anyone who can reach this port controls the house.');
  }
}

try {
  const [option, ...rest] = process.argv.slice(2);
  if (option === undefined) await serve(readSettings(process.env));
  else if (option === '--build' && rest.length === 0) console.log(`Built ${await buildClient()}`);
  else
    throw new Error('Usage: npm run home [-- --build]. The settings are in companions/smart-home/README.md.');
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
