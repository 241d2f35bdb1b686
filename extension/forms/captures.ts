import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export interface Capture {
  name: string;
  html: string;
}

const MAX_BYTES = 20_000_000;

function decode(bytes: Buffer): string {
  const start = bytes.subarray(0, 2).toString('hex');
  // Without a byte order mark, the first character is ASCII, and its zero byte gives UTF-16 away.
  const encoding = /^(fffe|..00)$/.test(start)
    ? 'utf-16le'
    : /^(feff|00..)$/.test(start)
      ? 'utf-16be'
      : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

/** The HTML files directly in a folder, by name. */
export function readCaptures(folder: string): Capture[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`There is no folder ${folder}.`);
  // macOS leaves a `._` file beside each one that it archives.
  const names = readdirSync(folder).filter(
    (name) => /^(?!\._).*\.html?$/i.test(name) && statSync(join(folder, name)).isFile(),
  );
  if (names.length === 0) throw new Error(`There are no .html files in ${folder}.`);
  return names.sort().map((name) => {
    const path = join(folder, name);
    if (statSync(path).size > MAX_BYTES) throw new Error(`${path} is larger than ${MAX_BYTES / 1e6} MB.`);
    return { name, html: decode(readFileSync(path)) };
  });
}
