import { PRIVATE_FIELD } from './assumptions.ts';
import type { Fields } from './model.ts';

export const isRecord = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The value of the first of these names that has one. */
export const firstOf = (record: Fields, names: string[]): unknown =>
  names.map((name) => record[name]).find((value) => value !== undefined && value !== null);

/** Any value of a reply as one line of text, with private fields masked at every depth. */
export function asText(value: unknown, name = ''): string {
  if (value === null || value === undefined || value === '') return '';
  if (PRIVATE_FIELD.test(name)) return '••••••';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map((item) => asText(item)).join('; ');
  if (!isRecord(value)) return String(value);
  return Object.entries(value)
    .map(([key, item]) => `${key}: ${asText(item, key)}`)
    .join(', ');
}
