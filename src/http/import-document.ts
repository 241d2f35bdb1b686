// An import can be 128 MB. It stays as bytes, and its secrets are parsed a few at a time.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { invalid } from '../contract/errors.ts';
import { LIMITS } from '../contract/limits.ts';
import { parseOrRefuse } from '../contract/primitives.ts';
import { exportDocument } from '../contract/transfer.ts';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  endOfString,
  endOfValue,
  invalidJson,
  OPEN_ARRAY,
  OPEN_OBJECT,
  parseJson,
  parseMeasured,
  QUOTE,
} from './json-scan.ts';

const BATCH_BYTES = 128 * 1024;
const BATCH_ENTRIES = 250;
const MAX_KEYS = 20;
/** Enough for a secret whose history is at its limit. */
const MAX_VALUES_PER_ENTRY = 5_000_000;
const COLON = 0x3a;

function skipSpace(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] === 0x20 || bytes[at] === 0x0a || bytes[at] === 0x0d || bytes[at] === 0x09) at++;
  return at;
}

/** Cuts the array that opens at `start` into runs of whole entries, giving other requests a turn after each. */
async function splitArray(
  bytes: Buffer,
  start: number,
): Promise<{ runs: Buffer[]; entries: number; end: number }> {
  const runs: Buffer[] = [];
  let at = skipSpace(bytes, start + 1);
  let [entries, runStart] = [0, at];
  if (bytes[at] === CLOSE_ARRAY) return { runs, entries, end: at + 1 };
  for (;;) {
    const end = endOfValue(bytes, at, MAX_VALUES_PER_ENTRY);
    const isLast = bytes[end] === CLOSE_ARRAY;
    if (skipSpace(bytes, at) === end || (!isLast && bytes[end] !== COMMA)) throw invalidJson();
    entries++;
    at = end + 1;
    if (isLast || entries % BATCH_ENTRIES === 0 || end - runStart > BATCH_BYTES) {
      runs.push(bytes.subarray(runStart, end));
      runStart = at;
      await nextTurn();
    }
    if (isLast) return { runs, entries, end: at };
  }
}

function* parseRuns(runs: Buffer[]): Generator<unknown[]> {
  for (const run of runs)
    yield parseMeasured(Buffer.concat([Buffer.from('['), run, Buffer.from(']')])) as unknown[];
}

/** Checks the document's own keys, and returns the entries of its `secrets` in batches. */
export async function readImportDocument(bytes: Buffer): Promise<Iterable<unknown[]>> {
  const outline = new Map<string, unknown>();
  let secrets: Buffer[] = [];
  let at = skipSpace(bytes, 0);
  if (bytes[at] !== OPEN_OBJECT || bytes[skipSpace(bytes, at + 1)] === CLOSE_OBJECT)
    parseOrRefuse(exportDocument, parseJson(bytes));

  do {
    const keyStart = skipSpace(bytes, at + 1);
    if (bytes[keyStart] !== QUOTE) throw invalidJson();
    const colon = skipSpace(bytes, endOfString(bytes, keyStart));
    if (bytes[colon] !== COLON) throw invalidJson();
    const key = String(parseMeasured(bytes.subarray(keyStart, colon)));
    if (outline.has(key) || outline.size === MAX_KEYS)
      throw invalid('', 'This is not a gnexus-creds export: its keys repeat, or are too many.');

    const valueStart = skipSpace(bytes, colon + 1);
    if (bytes[valueStart] === OPEN_ARRAY) {
      const { runs, entries, end } = await splitArray(bytes, valueStart);
      if (key === 'secrets' && entries > LIMITS.importSecrets)
        throw invalid('secrets', `must be at most ${LIMITS.importSecrets} in one import`);
      if (key === 'secrets') secrets = runs;
      outline.set(key, []);
      at = skipSpace(bytes, end);
    } else {
      at = endOfValue(bytes, valueStart, LIMITS.jsonValues);
      outline.set(key, parseMeasured(bytes.subarray(valueStart, at)));
    }
  } while (bytes[at] === COMMA);

  if (bytes[at] !== CLOSE_OBJECT || skipSpace(bytes, at + 1) !== bytes.length) throw invalidJson();
  parseOrRefuse(exportDocument, Object.fromEntries(outline));
  return parseRuns(secrets);
}
