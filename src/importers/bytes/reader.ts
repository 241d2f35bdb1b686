import { damaged } from '../import-error.ts';

/** Reads little-endian binary data, and refuses to read past its end. */
export class ByteReader {
  readonly #bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position = 0) {
    this.#bytes = bytes;
    this.position = position;
  }

  get remaining(): number {
    return this.#bytes.length - this.position;
  }

  take(length: number): Uint8Array {
    if (length > this.remaining) throw damaged('it ends too early');
    this.position += length;
    return this.#bytes.subarray(this.position - length, this.position);
  }

  /** Eight-byte numbers lose precision far above every limit that they are checked against. */
  uint(length: number): number {
    return this.take(length).reduceRight((value, byte) => value * 256 + byte, 0);
  }
}
