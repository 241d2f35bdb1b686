/**
 * Everything the client takes for granted that the server's documents do not say.
 * The README lists the same points. When the real server disagrees, change it here.
 */
import type { Placeable } from './model.ts';

type Body = Record<string, unknown>;

export const bodies = {
  editDevice: (id: number, field: string, value: string): Body => ({ device_id: id, [field]: value }),
  resetupDevice: (id: number): Body => ({ device_id: id }),
  resetDevice: (id: number): Body => ({ device_id: id }),
  areaAlias: (id: number, alias: string): Body => ({ area_id: id, alias }),
  runAction: (alias: string): Body => ({ alias, params: {} }),
  place: (kind: Exclude<Placeable, 'area'>, id: number, areaId: number): Body => ({
    [kind === 'device' ? 'target_device_id' : 'target_script_id']: id,
    place_in_area_id: areaId,
  }),
};

/** Followed by `/{alias}/enable` or `/{alias}/disable`, like the regular scripts' URL. */
export const ACTION_SWITCH_PATH = '/scripts/actions/alias';

/** Where a list may stand, inside `data` or at the top of the reply. The first name present counts. */
export const LIST_NAMES = {
  areaTypes: ['types', 'area_types'],
  areaDevices: ['devices'],
  areaScripts: ['scripts', 'actions'],
};

export const SCRIPT_FIELDS = { icon: ['icon'], source: ['code', 'source', 'source_code'] };

/** An area's scripts are actions, except those that say otherwise. */
export const isRegularScript = (script: Body): boolean => script.type === 'regular';

/** An icon is a Phosphor name, bare or within a class list or tag, or else an emoji. */
export function iconName(icon: string): string {
  const classes = [...icon.matchAll(/\bph-([a-z-]+)/g)].map((match) => match[1] ?? '');
  return classes.find((name) => !/^(thin|light|bold|fill|duotone)$/.test(name)) ?? icon.trim();
}

/** Live state may be wrapped in any of these, one inside another. */
export const STATE_WRAPPERS = ['data', 'device_response', 'response', 'state', 'status', 'device'];

export const SENSOR_UNITS = new Map([
  ['temperature', '°C'],
  ['humidity', '%'],
  ['pressure', 'hPa'],
  ['light', 'lx'],
  ['microphone', 'dB'],
]);

/** A sensor that reports an object has its reading under one of these names, and may add a `unit`. */
export const READING_NAMES = ['value', 'current', 'presence'];

export const RELAY_ON: unknown[] = ['on', true, 1, '1'];
export const RELAY_OFF: unknown[] = ['off', false, 0, '0'];

export const WIFI_UNIT = 'dBm';

/** Fields with such a name are not public: their values are never shown. */
export const PRIVATE_FIELD = /token|password|secret/i;

/** `npm run home` sends its credential this way, unless told another header. */
export const bearerCredential = (token: string): Record<string, string> => ({
  authorization: `Bearer ${token}`,
});

/** Reads a JSON array of ids, an object of id to true, or a comma-separated list. */
export function readFavorites(stored: string): number[] {
  let value: unknown;
  try {
    value = JSON.parse(stored);
  } catch {
    value = stored.split(',');
  }
  if (value !== null && typeof value === 'object' && !Array.isArray(value)) {
    value = Object.entries(value).flatMap(([id, chosen]) => (chosen ? [id] : []));
  }
  const ids = [value].flat().flatMap((id) => String(id).split(','));
  return [...new Set(ids.map(Number))].filter((id) => Number.isSafeInteger(id) && id > 0);
}

export const writeFavorites = (ids: number[]): string => JSON.stringify(ids);
