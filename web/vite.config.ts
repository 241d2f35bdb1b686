import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import vue from '@vitejs/plugin-vue';
import { defineConfig, type Plugin } from 'vite';

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** The server compresses nothing itself. It sends these files to the browsers that accept them. */
const precompress: Plugin = {
  name: 'precompress',
  writeBundle({ dir = '' }) {
    const assets = join(dir, 'assets');
    for (const name of readdirSync(assets).filter((file) => /\.(js|css)$/.test(file))) {
      writeFileSync(join(assets, `${name}.gz`), gzipSync(readFileSync(join(assets, name)), { level: 9 }));
    }
  },
};

export default defineConfig({
  root: path('.'),
  plugins: [vue(), precompress],
  resolve: {
    alias: {
      '@ui-kit': path('../ui-kit/index.ts'),
      '@contract': path('../src/contract'),
      '@importers': path('../src/importers'),
    },
  },
  define: {
    __VUE_OPTIONS_API__: false,
    __VUE_I18N_LEGACY_API__: false,
    __VUE_I18N_FULL_INSTALL__: false,
  },
  worker: { format: 'es' },
  build: {
    outDir: path('../dist/web'),
    emptyOutDir: true,
    // The CSP takes fonts from files only.
    assetsInlineLimit: 0,
    // One stylesheet keeps the order of rules the same whichever page opens first.
    cssCodeSplit: false,
    reportCompressedSize: false,
  },
});
