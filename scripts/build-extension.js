// Builds extension/ into dist/extension/: a folder to load and a zip to offer, for each browser.
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import vue from '@vitejs/plugin-vue';
import { build as bundle } from 'esbuild';
import { zipSync } from 'fflate';
import { build } from 'vite';
import { root } from './paths.js';

const source = join(root, 'extension');
const output = join(root, 'dist/extension');

const MANIFEST_EXTRAS = {
  chromium: { background: { service_worker: 'background.js' }, minimum_chrome_version: '127' },
  firefox: {
    background: { scripts: ['background.js'] },
    browser_specific_settings: {
      gecko: {
        id: 'extension@gnexus-creds',
        strict_min_version: '142.0',
        // Logins, and the host of the page, go to the person's own server. Mozilla counts that as collection.
        data_collection_permissions: { required: ['authenticationInfo', 'browsingActivity'] },
      },
    },
  },
};

/** @param {string} file @returns {Record<string, unknown>} */
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/**
 * A page is one script and one style sheet: each further file adds to the time that the popup takes to open.
 * @param {string} page @param {string} outDir @returns {Promise<void>}
 */
async function buildPage(page, outDir) {
  await build({
    configFile: false,
    root: source,
    logLevel: 'warn',
    plugins: [vue()],
    resolve: { alias: { '@ui-kit': join(root, 'ui-kit/index.ts'), '@contract': join(root, 'src/contract') } },
    define: { __VUE_OPTIONS_API__: false },
    build: {
      outDir,
      emptyOutDir: false,
      modulePreload: false,
      reportCompressedSize: false,
      // The popup uses every library that the other files do.
      license: page === 'popup' && { fileName: 'LICENSES.md' },
      rolldownOptions: {
        input: join(source, `${page}.html`),
        // It would copy the public suffix list to each place that reads it.
        optimization: { inlineConst: false },
      },
    },
  });
}

/** @param {string} outDir @returns {Promise<void>} */
async function buildCode(outDir) {
  for (const page of ['popup', 'connect']) await buildPage(page, outDir);
  // A script for a page cannot be a module, so each of these is one plain file.
  const plainFile = /** @type {const} */ ({
    absWorkingDir: source,
    outdir: outDir,
    bundle: true,
    format: 'iife',
    logLevel: 'warning',
  });
  await bundle({ ...plainFile, entryPoints: ['src/background.ts'] });
  // The browser hands back a script's last value.
  await bundle({
    ...plainFile,
    entryPoints: { page: 'src/page/main.ts' },
    globalName: 'page',
    footer: { js: 'page.report();' },
  });
}

/** The same sources give the same bytes, which a store's reviewer checks. @param {string} folder @returns {Uint8Array} */
function zipOf(folder) {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort()
    .map((name) => [name.replaceAll(sep, '/'), readFileSync(join(folder, name))]);
  return zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1) });
}

/** @returns {Promise<void>} */
export async function buildExtension() {
  const code = join(output, 'code');
  rmSync(output, { recursive: true, force: true });
  await buildCode(code);
  const { version } = readJson(join(root, 'package.json'));
  for (const [browser, extras] of Object.entries(MANIFEST_EXTRAS)) {
    const folder = join(output, browser);
    const manifest = { ...readJson(join(source, 'manifest.json')), version, ...extras };
    cpSync(code, folder, { recursive: true });
    writeFileSync(join(folder, 'manifest.json'), JSON.stringify(manifest, null, 2));
    writeFileSync(join(output, `gnexus-creds-${browser}.zip`), zipOf(folder));
  }
  rmSync(code, { recursive: true });
}
