import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';
import { readArtistNames } from './artist-list.ts';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

async function bundle(entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    ...options,
    entryPoints: [here(entry)],
    bundle: true,
    minify: true,
    charset: 'utf8',
    write: false,
  });
  return outputFiles.map(({ text }) => text).join('');
}

async function artistNames(): Promise<string[]> {
  const path = here('data/artists.json');
  try {
    return readArtistNames(await readFile(path));
  } catch (cause) {
    throw new Error(`Cannot use ${path}. ${(cause as Error).message}`, { cause });
  }
}

function hashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** The whole app as one HTML document. Browsers refuse modules and fetches on `file://`, so all is inline. */
export async function buildPage(): Promise<string> {
  const define = { ARTIST_NAMES: JSON.stringify(await artistNames()) };
  const [script, style, icon] = await Promise.all([
    bundle('src/main.ts', { format: 'iife', target: 'es2022', define }),
    bundle('src/styles/index.css', { loader: { '.woff2': 'dataurl', '.svg': 'dataurl' } }),
    readFile(here('src/styles/flame.svg'), 'base64'),
  ]);
  const policy = [
    "default-src 'none'",
    `script-src ${hashSource(script)}`,
    `style-src ${hashSource(style)}`,
    'font-src data:',
    'img-src data:',
    "base-uri 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<title>Fire show calculator</title>
<link rel="icon" href="data:image/svg+xml;base64,${icon}">
<style>${style}</style>
</head>
<body>
<noscript>The calculator needs JavaScript. <span lang="ru">Для калькулятора нужен JavaScript.</span></noscript>
<script>${script}</script>
</body>
</html>
`;
}
