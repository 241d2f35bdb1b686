import { fileURLToPath } from 'node:url';
import vue from '@vitejs/plugin-vue';
import { build } from 'vite';

const folder = (name: string): string => fileURLToPath(new URL(`../${name}`, import.meta.url));

/** Builds the static client and returns its folder. Its URLs are relative, so it works under any path. */
export async function buildClient(outDir = folder('dist')): Promise<string> {
  await build({
    configFile: false,
    root: folder('client'),
    base: './',
    plugins: [vue({ features: { optionsAPI: false } })],
    logLevel: 'warn',
    build: {
      outDir,
      emptyOutDir: true,
      reportCompressedSize: false,
      chunkSizeWarningLimit: 800,
      rolldownOptions: { checks: { pluginTimings: false } },
    },
  });
  return outDir;
}
