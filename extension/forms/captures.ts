import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../src/importers/bytes/text.ts';

export interface Capture {
  name: string;
  html: string;
}

const MAX_BYTES = 20_000_000;

function decode(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch {
    const declared = /<meta[^>]+charset=["']?([\w-]+)/i.exec(bytes.toString('latin1'))?.[1];
    return decodeText(bytes, declared ?? 'windows-1252');
  }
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
    try {
      return { name, html: decode(readFileSync(path)) };
    } catch (cause) {
      throw new Error(`${path} cannot be read as text. Save it as UTF-8.`, { cause });
    }
  });
}
