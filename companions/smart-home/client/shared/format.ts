import { WIFI_UNIT } from '../api/assumptions.ts';

const SPELLINGS = new Map([
  ['id', 'ID'],
  ['ip', 'IP'],
  ['mac', 'MAC'],
  ['wifi', 'WiFi'],
]);
const LABELS = new Map([
  ['create_at', 'Created'],
  ['update_at', 'Updated'],
  ['parent_id', 'Parent'],
]);

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `device_id` becomes "Device ID". */
export function fieldLabel(name: string): string {
  const words = name.split('_').map((word) => SPELLINGS.get(word) ?? word);
  return LABELS.get(name) ?? capitalize(words.join(' ').trim());
}

/** The server names no zone, so its clock time is shown as it is. Anything else comes back unchanged. */
export function formatDate(text: string, locale?: string): string {
  const [, day, time] = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d)(:\d\d)?$/.exec(text) ?? [];
  if (day === '0000-00-00') return 'Never';
  const date = new Date(`${day}T${time}Z`);
  if (!day || !date.toJSON()?.startsWith(day)) return text;
  return date.toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' });
}

export const formatSignal = (signal: string): string =>
  /^-\d+$/.test(signal) ? `${signal} ${WIFI_UNIT}` : signal;
