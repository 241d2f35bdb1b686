// Tells whether dist/ was built from the sources as they are now.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { root } from './paths.js';

/** @typedef {'server' | 'web' | 'extension'} Part */

/** @type {Record<Part, string[]>} */
const INPUTS = {
  server: ['src', 'package.json', 'package-lock.json', 'scripts/build.js'],
  web: ['web', 'ui-kit', 'src/contract', 'src/importers', 'package-lock.json'],
  extension: ['extension', 'ui-kit', 'src/contract', 'package-lock.json', 'scripts/build-extension.js'],
};

/** @param {string} path @returns {string[]} */
function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => name !== 'node_modules')
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** @param {Part} part @returns {string} */
function sourceDigest(part) {
  const hash = createHash('sha256');
  for (const file of INPUTS[part].flatMap((input) => filesUnder(join(root, input)))) {
    hash.update(file.slice(root.length).replaceAll(sep, '/')).update(readFileSync(file));
  }
  return hash.digest('hex');
}

/** @param {Part} part @returns {string} */
const stampFile = (part) => join(root, 'dist', `.${part}-stamp`);

/** @param {Part} part @param {() => Promise<void>} build @returns {Promise<void>} */
export async function buildIfStale(part, build) {
  const digest = sourceDigest(part);
  if (existsSync(stampFile(part)) && readFileSync(stampFile(part), 'utf8') === digest) return;
  console.error(`Building the ${part} code…`);
  await build();
  writeFileSync(stampFile(part), digest);
}
