import { fileURLToPath } from 'node:url';
import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'vite';

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export default defineConfig({
  root: path('.'),
  plugins: [vue()],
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
