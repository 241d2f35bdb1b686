import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildIfStale } from './build-stamp.js';
import { root } from './paths.js';

await buildIfStale('server', async () => {
  const { build } = await import('esbuild');
  rmSync(join(root, 'dist/chunks'), { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints: { cli: 'src/cli/main.ts', 'password-scorer': 'src/vault/health/scorer-thread.ts' },
    outdir: 'dist',
    // Each command is a chunk of its own, so `creds get` loads none of the server.
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    packages: 'external',
    // Loading Kysely's 250 files takes a quarter of a second at every start. It stays a dependency, for its licence.
    alias: { kysely: fileURLToPath(import.meta.resolve('kysely')) },
    platform: 'node',
    target: 'node20.19',
    format: 'esm',
    logLevel: 'warning',
  });
  // Without `--`, Node takes the `--env-file` of `creds run` for its own. BusyBox has no `env -S`, so cli.js stays.
  const program = readFileSync(join(root, 'dist/cli.js'), 'utf8');
  writeFileSync(join(root, 'dist/creds.js'), program.replace(/^#!.*/, '#!/usr/bin/env -S node --'));
  // Docker finds a helper by its name alone.
  writeFileSync(
    join(root, 'dist/docker-credential-creds.js'),
    "#!/usr/bin/env node\nprocess.argv.splice(2, 0, 'docker-credential');\nawait import('./cli.js');\n",
  );
  for (const command of ['cli', 'creds', 'docker-credential-creds'])
    chmodSync(join(root, `dist/${command}.js`), 0o755);
});

if (existsSync(join(root, 'web/vite.config.ts'))) {
  await buildIfStale('web', async () => {
    const { build } = await import('vite');
    await build({ configFile: join(root, 'web/vite.config.ts'), logLevel: 'warn' });
  });
}

await buildIfStale('extension', async () => (await import('./build-extension.js')).buildExtension());
