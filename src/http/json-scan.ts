// JSON.parse builds the whole tree before anything can look at it, so shape is measured first, on the bytes.
import { ApiError } from '../contract/errors.ts';
import { LIMITS } from '../contract/limits.ts';

export const [QUOTE, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",[]{}');
const BACKSLASH = 0x5c;

export const invalidJson = (): ApiError =>
  new ApiError('invalid_json', 'The request body is not valid JSON.');

/** The index just past the string that opens at `start`. */
export function endOfString(bytes: Buffer, start: number): number {
  const end = Math.min(bytes.length, start + LIMITS.jsonStringBytes);
  for (let at = start + 1; at < end; at++) {
    if (bytes[at] === QUOTE) return at + 1;
    if (bytes[at] === BACKSLASH) at++;
  }
  if (end === bytes.length) throw invalidJson();
  throw new ApiError('payload_too_large', `A JSON string must be at most ${LIMITS.jsonStringBytes} bytes.`);
}

/** The index just past the value at `start`: its container's next comma or closing bracket, or the end. */
export function endOfValue(bytes: Buffer, start: number, maxValues: number): number {
  let [depth, values] = [0, 0];
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      at = endOfString(bytes, at) - 1;
    } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      values++;
      if (++depth > LIMITS.jsonDepth)
        throw new ApiError('invalid_json', `JSON must not nest more than ${LIMITS.jsonDepth} levels deep.`);
    } else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
      if (depth-- === 0) return at;
    } else if (byte === COMMA) {
      if (depth === 0) return at;
      if (++values > maxValues)
        throw new ApiError('payload_too_large', `JSON must not hold more than ${maxValues} values.`);
    }
  }
  return bytes.length;
}

/** The parser's own message quotes the text, so it is dropped. */
export function parseMeasured(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    throw invalidJson();
  }
}

export function parseJson(bytes: Buffer): unknown {
  if (endOfValue(bytes, 0, LIMITS.jsonValues) !== bytes.length) throw invalidJson();
  return parseMeasured(bytes);
}
