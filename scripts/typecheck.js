// Checks every TypeScript project in the repository. Tests are linted, not type-checked.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './paths.js';

const companions = existsSync(join(root, 'companions')) ? readdirSync(join(root, 'companions')) : [];
const projects = [
  '.',
  'ui-kit',
  'web',
  'extension',
  'extension/forms',
  ...companions.map((name) => `companions/${name}`),
]
  .map((folder) => join(folder, 'tsconfig.json'))
  .filter((project) => existsSync(join(root, project)));

for (const project of projects) {
  console.log(`Type-checking ${project}`);
  const checker = join(root, 'node_modules/vue-tsc/bin/vue-tsc.js');
  const { status } = spawnSync(process.execPath, [checker, '-p', project], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
