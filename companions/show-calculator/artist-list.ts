import * as z from 'zod/mini';
import { decodeText } from './src/state/decode-text.ts';
import { LIMITS, tidyName } from './src/state/show.ts';

const artistList = z.array(z.object({ name: z.string() }));

/** The names in a `data/artists.json`. Throws an error that says what to correct. */
export function readArtistNames(bytes: Uint8Array): string[] {
  const text = decodeText(bytes);
  if (text === undefined) throw new Error('It is not UTF-8 or UTF-16 text. Save it as UTF-8.');
  const { data, error } = artistList.safeParse(JSON.parse(text));
  if (!data) {
    const index = error.issues[0]?.path[0];
    const subject = typeof index === 'number' ? `Entry ${index + 1} must be` : 'It must be a list of entries';
    throw new Error(`${subject} like { "name": "…" }.`);
  }
  const names = data.map(({ name }) => tidyName(name));
  const bad = names.findIndex((name) => name === '' || name.length > LIMITS.nameLength);
  if (bad >= 0) throw new Error(`Entry ${bad + 1} needs a name of 1 to ${LIMITS.nameLength} characters.`);
  return [...new Set(names)];
}
