// Values that fit a schema, and ways to break them.
import { randomUUID } from 'node:crypto';
import type { Random } from '../random.ts';
import type { Document, Schema } from './document.ts';

const WORDS = [
  'password',
  'totp',
  'user',
  'infra',
  'db-1',
  'Straße',
  'пароль',
  '鍵 🔑',
  "o'brien",
  '50%_\\',
  '__proto__',
];
const MOMENTS = ['2031-05-06T07:08:09Z', '2040-02-29T23:59:59.999999+14:00', '2001-01-01T00:00:00-12:00'];
const ODD_MOMENTS = ['0000-01-01T00:00:00Z', '0001-01-01T00:00:00+23:59', '9999-12-31T23:59:59-23:59'];
const ODD_TEXTS = [
  ...[
    '',
    ' ',
    '\0',
    'a\0b',
    '\ud800',
    '\r\nx: y',
    '\u0001',
    '\u202e',
    '\u0301',
    '\ufdfa'.repeat(255),
    '${x}',
    "'; --",
  ],
  ...['null', 'NaN', '1e999', '-1', '1.5', '2147483648', '9'.repeat(30), 'constructor', 'x'.repeat(3000)],
  ...['2031-02-30', '0000-01-01', '00000000-0000-0000-0000-000000000000', ...ODD_MOMENTS],
];
const ODD_VALUES = [null, true, 0, -1, 0.5, 2 ** 31, 2 ** 53, 1e308, [], [[]], [null], {}, { length: 1 }];

/** A passphrase costs a key derivation, and a lock must be a real one to get any further. */
const RARE_KEYS = /pass(phrase|word)|sealed/i;

export const oddText = (random: Random): string => random.pick(ODD_TEXTS);

function textFor(schema: Schema, random: Random): string {
  const moment = random.pick(random.chance(0.15) ? ODD_MOMENTS : MOMENTS);
  if (schema.format === 'date-time') return moment;
  if (schema.format === 'date') return moment.slice(0, 10);
  if (schema.format === 'uuid') return randomUUID();
  if (schema.format === 'byte') return 'A'.repeat(4 * random.below(20));
  const { minLength = 0, maxLength = 2000, pattern = '' } = schema;
  const candidates = [random.pick(WORDS), `name-${random.below(1e6)}`, '/'];
  const word = candidates.find((text) => new RegExp(pattern, 'u').test(text)) ?? '';
  const length = random.chance(0.05) ? Math.min(maxLength, 12_000) : minLength;
  return word.padEnd(length, 'x').slice(0, maxLength);
}

export function validValue(document: Document, schema: Schema, random: Random): unknown {
  const valueOf = (inner: Schema): unknown => validValue(document, inner, random);
  if (schema.$ref) return valueOf(document.components.schemas[schema.$ref.split('/').at(-1) ?? ''] ?? {});
  if (schema.example !== undefined && random.chance(0.3)) return structuredClone(schema.example);
  if (schema.enum) return random.pick(schema.enum);
  if (schema.anyOf) return valueOf(random.pick(schema.anyOf));
  const { minimum = 0, maximum = 1000, minItems = 0, items = {}, properties = {}, required = [] } = schema;
  switch (schema.type) {
    case 'null':
      return null;
    case 'boolean':
      return random.chance(0.7);
    case 'integer':
    case 'number':
      return random.pick([minimum, maximum, Math.max(minimum, 0), Math.max(minimum, random.below(4))]);
    case 'array':
      return Array.from({ length: minItems + random.below(3) }, () => valueOf(items));
    case 'object': {
      const chosen = Object.entries(properties).filter(
        ([key]) => required.includes(key) || random.chance(RARE_KEYS.test(key) ? 0.02 : 0.25),
      );
      const { additionalProperties: extra } = schema;
      if (typeof extra === 'object' && random.chance(0.5)) chosen.push([random.pick(WORDS), extra]);
      return Object.fromEntries(chosen.map(([key, inner]) => [key, valueOf(inner)]));
    }
    default:
      return textFor(schema, random);
  }
}

/** Changes one place in a value: another type, an odd text, a key more or less, or a list far too long. */
export function broken(value: unknown, random: Random): unknown {
  if (typeof value !== 'object' || value === null || random.chance(0.05))
    return random.chance(typeof value === 'string' ? 0.75 : 0.3) ? oddText(random) : random.pick(ODD_VALUES);
  const entries: [string, unknown][] = Object.entries(value);
  const at = random.below(entries.length);
  const entry = entries[at];
  if (entry && random.chance(0.75)) entries[at] = [entry[0], broken(entry[1], random)];
  else if (entry && random.chance(0.5)) entries.splice(at, 1);
  else if (entry && Array.isArray(value))
    entries.push(...Array.from({ length: random.pick([1, 600]) }, () => entry));
  else entries.push([random.pick([...WORDS, ...ODD_TEXTS]), random.pick(ODD_VALUES)]);
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/**
 * Points every address in a body at `origin`, the run's own loopback server, so that no request can make the server
 * under test call, or look up, anything else. Apply it last.
 */
export function confined(value: unknown, origin: string, key = ''): unknown {
  if (typeof value === 'string') {
    if (key === 'origin') return origin;
    return key === 'url' || value.includes('://') ? `${origin}/${value.replace(/^.*:\/\//s, '')}` : value;
  }
  if (Array.isArray(value)) return value.map((item) => confined(item, origin, key));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, confined(item, origin, name)]),
  );
}
