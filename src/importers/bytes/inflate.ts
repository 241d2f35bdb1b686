import { Gunzip, Inflate } from 'fflate';
import { damaged } from '../import-error.ts';

/** Deflate expands at most about a thousandfold, so one step stays under 17 MB. */
const STEP_BYTES = 16 * 1024;

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** Returns undefined as soon as the output passes `maxBytes`, whatever size the data claims to have. */
export function inflate(data: Uint8Array, format: 'gzip' | 'raw', maxBytes: number): Uint8Array | undefined {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const keep = (chunk: Uint8Array): void => {
    size += chunk.length;
    chunks.push(chunk);
  };
  const stream = format === 'gzip' ? new Gunzip(keep) : new Inflate(keep);
  try {
    for (let at = 0; at < data.length; at += STEP_BYTES) {
      stream.push(data.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= data.length);
      if (size > maxBytes) return undefined;
    }
  } catch (error) {
    throw damaged('its compressed data cannot be unpacked', error);
  }
  return concatenate(chunks);
}
