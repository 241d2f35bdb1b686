import { damaged, ImportError } from '../import-error.ts';

const startsWith = (bytes: Uint8Array, ...prefix: number[]): boolean =>
  prefix.every((byte, index) => bytes[index] === byte);

/** Every format here starts with ASCII, which in UTF-16 has a zero in every other byte. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw new ImportError('unsupported', 'The file is in UTF-32. Save it as UTF-8.');
  }
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  const sample = bytes.subarray(0, 16);
  const zeroesAt = (parity: number): boolean =>
    sample.length >= 4 && sample.every((byte, index) => (byte === 0) === (index % 2 === parity));
  if (zeroesAt(1)) return 'utf-16le';
  return zeroesAt(0) ? 'utf-16be' : undefined;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const start = new TextDecoder().decode(bytes.subarray(0, 100));
  const label = /^<\?xml[^>]*encoding=["']([\w-]+)["']/.exec(start)?.[1];
  return label === undefined || /^utf/i.test(label) ? undefined : label;
}

function decoderFor(label: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    throw new ImportError('unknown_encoding', 'That encoding is not known. Use a name such as windows-1252.');
  }
}

/** Returns undefined if the bytes are not in that encoding. */
function decode(bytes: Uint8Array, label: string): string | undefined {
  const decoder = decoderFor(label);
  let text: string;
  try {
    // Streaming also avoids a shortcut in some Node releases that reads windows-1252 as Latin-1.
    text = decoder.decode(bytes, { stream: true });
  } catch {
    return undefined;
  }
  try {
    return text + decoder.decode();
  } catch {
    return undefined;
  }
}

/** Decodes by what the file itself marks. A legacy code page is never guessed: it would change passwords. */
export function decodeText(bytes: Uint8Array, encoding?: string): string {
  const wide = wideEncoding(bytes);
  if (wide) {
    const text = decode(bytes, wide);
    if (text === undefined) throw damaged('it is not valid UTF-16');
    return text;
  }
  const text = decode(bytes, 'utf-8');
  if (text !== undefined && (encoding === undefined || startsWith(bytes, 0xef, 0xbb, 0xbf))) return text;
  const label = encoding ?? declaredEncoding(bytes);
  const legacy = label === undefined ? undefined : decode(bytes, label);
  if (legacy !== undefined) return legacy;

  if (bytes.subarray(0, 1000).some((byte) => byte < 9)) {
    throw new ImportError(
      'unknown_format',
      'The format is not recognised: it is not text, a zip, KDBX or age.',
    );
  }
  const lossy = new TextDecoder().decode(bytes);
  const line = lossy.slice(0, lossy.indexOf('\ufffd')).split('\n').length;
  throw new ImportError(
    'unknown_encoding',
    `Line ${line} is not in the expected encoding. Save the file as UTF-8, or name its encoding, such as windows-1252.`,
  );
}
