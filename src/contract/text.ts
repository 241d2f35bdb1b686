/** Counts code points, as PostgreSQL and JSON Schema do. */
export function characterCount(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}

const encoder = new TextEncoder();

export function byteLength(text: string): number {
  return /^[\0-\x7f]*$/.test(text) ? text.length : encoder.encode(text).length;
}

/** Letters whose stroke or ligature Unicode does not decompose. */
const PLAIN_LETTERS: Record<string, string> = {
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ħ: 'h',
  ŧ: 't',
  æ: 'ae',
  œ: 'oe',
  ß: 'ss',
  ς: 'σ',
};

/** Removes case and accents. Search compares folded text, so the database's locale plays no part. */
export function foldForSearch(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .replace(/(?=\p{M})\p{Diacritic}/gu, '')
    .toUpperCase()
    .toLowerCase()
    .replace(/[øłđħŧæœßς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(/\p{Cc}/gu, ' ')
    .normalize('NFC');
}
