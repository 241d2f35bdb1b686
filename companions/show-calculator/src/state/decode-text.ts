function encodingOf([first, second]: Uint8Array): string {
  // JSON starts with an ASCII character, so a zero byte beside it shows UTF-16 even without a byte-order mark.
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return 'utf-8';
}

/** The text of a JSON file, or undefined for a legacy code page, where a guess would garble names. */
export function decodeText(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
