// Installs the product as its users would, outside the checkout. Needs the npm registry, so `npm test` leaves it
// to `npm run test:install`. The git case installs the last commit, not the working tree.
import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { apiClient, signInWithLink } from '../support/api.ts';
import { connectAgent } from '../support/mcp.ts';
import { cleanEnv, freePort, ROOT, run, start, tempFolder, untilServing } from '../support/processes.ts';

const isRoot = process.getuid?.() === 0;
const idOfNobody = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
const ACCOUNTS = isRoot
  ? [
      { name: 'root', ids: undefined },
      { name: 'an ordinary user', ids: { uid: idOfNobody('-u'), gid: idOfNobody('-g') } },
    ]
  : [{ name: 'an ordinary user', ids: undefined }];
if (!isRoot) console.warn('SKIPPED: the cases for root need to be run as root.');

const workspace = tempFolder();
chmodSync(workspace, 0o755);
afterAll(() => rmSync(workspace, { recursive: true, force: true }));

async function npm(cwd: string, ...args: string[]) {
  const { code, stdout, stderr } = await run(
    'npm',
    [...args, '--no-audit', '--no-fund', '--prefer-offline'],
    { cwd, env: cleanEnv() },
  );
  if (code !== 0) throw new Error(`npm ${args.join(' ')} failed: ${stderr}`);
  return stdout;
}

const SOURCES = {
  'the tarball, with install scripts skipped': async () => {
    const [{ filename, files }] = JSON.parse(
      await npm(ROOT, 'pack', '--json', '--pack-destination', workspace),
    );
    expect(files.map((file) => file.path).filter((path) => !/^(dist\/|docs\/|[^/]+$)/.test(path))).toEqual(
      [],
    );
    return [join(workspace, filename), '--ignore-scripts'];
  },
  git: async () => [`git+file://${ROOT}`],
};

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  const project = join(workspace, source.split(/\W/).join('-'));
  const command = join(project, 'node_modules/.bin/gnexus-creds');

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{}');
    await npm(project, 'install', ...(await SOURCES[source]()));
  }, 400_000);

  test.each(ACCOUNTS)(
    'it stores and reveals as $name, through a restart and kill -9',
    async ({ name, ids }) => {
      // As in root's home, no other account may enter where the package or the data is.
      chmodSync(project, ids ? 0o755 : 0o700);
      const home = `${project} home of ${name}`;
      mkdirSync(home, { mode: 0o700 });
      if (ids) chownSync(home, ids.uid, ids.gid);
      const port = String(await freePort());
      const url = `http://127.0.0.1:${port}`;
      const options = {
        ...ids,
        cwd: home,
        env: { PATH: process.env.PATH, HOME: home, GNEXUS_CREDS_PORT: port },
      };

      let server = await untilServing(start(command, ['serve'], options));
      try {
        const owner = await signInWithLink(url, (await run(command, ['login-link'], options)).stdout);
        const { id } = await owner.createSecret({ title: 'Installed', allow_mcp: true });
        const { token } = await owner.createToken(['mcp', 'read', 'reveal']);
        for (const path of ['/', '/docs']) expect((await apiClient(url).get(path)).text).toContain('<script');

        for (const signal of ['SIGINT', 'SIGKILL'] as const) {
          server.child.kill(signal);
          await server.exited;
          server = await untilServing(start(command, ['serve'], options));
          const agent = await connectAgent(url, token);
          expect((await agent.ok('reveal_secret', { secret_id: id })).fields[0].value).toBe('hunter2');
          await agent.close();
        }
        const env = { ...options.env, GNEXUS_CREDS_URL: url, GNEXUS_CREDS_TOKEN: token };
        expect(
          (await run(join(command, '../creds'), ['get', 'creds://Installed/password'], { ...options, env }))
            .stdout,
        ).toBe('hunter2');
        expect(
          readdirSync(home, { recursive: true }).filter((path) => String(path).endsWith('master.key')),
        ).toHaveLength(1);
      } finally {
        server.child.kill('SIGINT');
        await server.exited;
      }
    },
  );
});
