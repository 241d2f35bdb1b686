// fflate's own zip reader checks no CRC and trusts the stated sizes, so a damaged password would pass unseen.
// This reads only the directory, so that a member can be unpacked when an entry asks for it. fflate inflates.
import { createCRC32 } from 'hash-wasm';
import { damaged, ImportError, overLimit } from '../import-error.ts';
import { IMPORT_LIMITS, megabytes } from '../limits.ts';
import { inflate } from './inflate.ts';
import { ByteReader } from './reader.ts';

export interface ZipMember {
  path: string;
  size: number;
  /** Unpacks it. Members that are never read cost nothing, however large they are. */
  read: () => Uint8Array;
}

const SIGNATURE = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50, zip64Locator: 0x07064b50 };
const END_BYTES = 22;
const IN_ZIP64 = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

const uintAt = (bytes: Uint8Array, at: number, length: number): number =>
  new ByteReader(bytes, at).uint(length);

export function isZip(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && [SIGNATURE.local, SIGNATURE.end].includes(uintAt(bytes, 0, 4));
}

function findDirectory(bytes: Uint8Array): { count: number; offset: number } {
  const earliest = Math.max(0, bytes.length - END_BYTES - 0xffff);
  for (let end = bytes.length - END_BYTES; end >= earliest; end--) {
    if (bytes[end] !== 0x50 || uintAt(bytes, end, 4) !== SIGNATURE.end) continue;
    if (end < 20 || uintAt(bytes, end - 20, 4) !== SIGNATURE.zip64Locator) {
      return { count: uintAt(bytes, end + 10, 2), offset: uintAt(bytes, end + 16, 4) };
    }
    const end64 = uintAt(bytes, end - 12, 8);
    return { count: uintAt(bytes, end64 + 32, 8), offset: uintAt(bytes, end64 + 48, 8) };
  }
  throw damaged('the zip has no directory at its end');
}

function zip64Values(extra: Uint8Array): ByteReader {
  const reader = new ByteReader(extra);
  while (reader.remaining >= 4) {
    const id = reader.uint(2);
    const data = reader.take(Math.min(reader.uint(2), reader.remaining));
    if (id === 1) return new ByteReader(data);
  }
  return new ByteReader(new Uint8Array());
}

export async function openZip(bytes: Uint8Array): Promise<ZipMember[]> {
  const { count, offset } = findDirectory(bytes);
  if (count > IMPORT_LIMITS.archiveMembers) {
    throw overLimit('The number of files in the archive', `${IMPORT_LIMITS.archiveMembers}`);
  }
  const crc32 = await createCRC32();
  const directory = new ByteReader(bytes, offset);
  let unpacked = 0;

  return Array.from({ length: count }, () => {
    const header = directory.take(46);
    if (uintAt(header, 0, 4) !== SIGNATURE.central) throw damaged('the zip’s directory cannot be read');
    const path = new TextDecoder().decode(directory.take(uintAt(header, 28, 2))).replaceAll('\\', '/');
    const zip64 = zip64Values(directory.take(uintAt(header, 30, 2)));
    directory.take(uintAt(header, 32, 2));
    const wide = (at: number): number =>
      uintAt(header, at, 4) === IN_ZIP64 ? zip64.uint(8) : uintAt(header, at, 4);
    const [size, packedSize, start] = [wide(24), wide(20), wide(42)];
    const method = uintAt(header, 10, 2);

    function read(): Uint8Array {
      if (uintAt(header, 8, 2) & 1 || (method !== STORED && method !== DEFLATED)) {
        throw new ImportError(
          'unsupported',
          'This zip is encrypted or packed in an unusual way. Unzip it first.',
        );
      }
      unpacked += Math.max(size, packedSize);
      if (unpacked > IMPORT_LIMITS.fileBytes) {
        throw overLimit('The unpacked archive', megabytes(IMPORT_LIMITS.fileBytes));
      }
      const dataStart = start + 30 + uintAt(bytes, start + 26, 2) + uintAt(bytes, start + 28, 2);
      const packed = new ByteReader(bytes, dataStart).take(packedSize);
      const data = method === STORED ? packed : inflate(packed, 'raw', size);
      if (
        data?.length !== size ||
        parseInt(crc32.init().update(data).digest(), 16) !== uintAt(header, 16, 4)
      ) {
        throw damaged('a file in the zip fails its checksum');
      }
      return data;
    }
    return { path, size, read };
  });
}
