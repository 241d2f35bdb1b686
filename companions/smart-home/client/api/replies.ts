/** Validates the lists that the server sends and turns each of their forms into the model. */
import { z } from 'zod';
import { isRegularScript, LIST_NAMES, SCRIPT_FIELDS } from './assumptions.ts';
import { wrongShape } from './errors.ts';
import { NO_AREA } from './model.ts';
import type { Area, AreaScripts, Device, Fields, ScannedDevice, Scope, Script } from './model.ts';
import { firstOf, isRecord } from './values.ts';

// Compiled checks need eval, which the page's content security policy forbids.
z.config({ jitless: true });

// PHP hands out database numbers as strings as often as not.
const id = z.union(
  [
    z.int().min(0),
    z
      .string()
      .regex(/^\d{1,15}$/)
      .transform(Number),
  ],
  'should be an id',
);
const areaId = z.preprocess((value) => value || NO_AREA, id);
const word = z.union([z.string(), z.number().transform(String)], 'should be text');
const text = word.nullish().transform((value) => value ?? '');
const key = word.refine((value) => value !== '', 'should not be empty');
const state = z.enum(['enabled', 'disabled'], 'should be "enabled" or "disabled"');

const device = z.object({
  id,
  name: text,
  alias: text,
  description: text,
  type: text,
  ip: text,
  connection_status: text,
  area_id: areaId,
});
const scanned = z.object({
  device_id: text,
  name: text,
  type: text,
  status: text,
  ip: key,
  mac: text,
  wifi_signal: text,
});
const area = z.object({ id, display_name: text, alias: text, type: text, parent_id: areaId });
const script = z.object({
  id: id.nullish(),
  alias: key,
  name: text,
  description: text,
  filename: text,
  path: text,
  created_by: text,
  state,
  area_id: areaId,
});
const scope = z.object({ name: key, filename: text, path: text, state });

/** Older name, then current name. */
const DEVICE_NAMES = new Map([
  ['device_name', 'name'],
  ['device_type', 'type'],
  ['device_ip', 'ip'],
  ['device_mac', 'mac'],
  ['connection_state', 'connection_status'],
]);
const AREA_NAMES = new Map([['parent_area_id', 'parent_id']]);

function renamed(record: Fields, names: Map<string, string>): Fields {
  const fields = new Map<string, unknown>();
  for (const [name, value] of Object.entries(record)) {
    const current = names.get(name) ?? name;
    fields.set(current, record[current] ?? value ?? fields.get(current) ?? null);
  }
  return Object.fromEntries(fields);
}

function deviceFields({ device: nested, ...outer }: Fields): Fields {
  const own = renamed(outer, DEVICE_NAMES);
  if (!isRecord(nested)) return own;
  const filled = Object.entries(own).filter(([, value]) => value !== null);
  return { ...own, ...renamed(nested, DEVICE_NAMES), ...Object.fromEntries(filled) };
}

function listIn(reply: Fields, names: string[]): unknown[] {
  const list = (isRecord(reply.data) ? firstOf(reply.data, names) : undefined) ?? firstOf(reply, names);
  if (Array.isArray(list)) return list;
  // A PHP array with gaps in its keys arrives as an object.
  if (isRecord(list) && Object.keys(list).every((index) => /^\d+$/.test(index))) return Object.values(list);
  throw wrongShape(`it has no list of ${names[0]}`);
}

function records(reply: Fields, names: string[]): Fields[] {
  return listIn(reply, names).map((item, index) => {
    if (!isRecord(item)) throw wrongShape(`entry ${index + 1} of ${names[0]} is not an object`);
    return item;
  });
}

function check<Schema extends z.ZodType>(schema: Schema, record: unknown, where: string): z.output<Schema> {
  const result = schema.safeParse(record);
  if (result.success) return result.data;
  const issue = result.error.issues[0];
  throw wrongShape(`${issue?.path.length ? `"${issue.path.join('.')}" of ` : ''}${where} ${issue?.message}`);
}

export function readDevices(reply: Fields, names = ['devices']): Device[] {
  return records(reply, names).map((record, index) => {
    const fields = deviceFields(record);
    const { connection_status, area_id, ...rest } = check(device, fields, `device ${index + 1}`);
    return { ...rest, connection: connection_status, areaId: area_id, fields };
  });
}

export function readScan(reply: Fields): ScannedDevice[] {
  return records(reply, ['devices']).map((record, index) => {
    const fields = deviceFields(record);
    const { device_id, wifi_signal, ...rest } = check(scanned, fields, `device ${index + 1}`);
    return { ...rest, deviceId: device_id, wifiSignal: wifi_signal, fields };
  });
}

export function readAreas(reply: Fields): Area[] {
  return records(reply, ['areas']).map((record, index) => {
    const fields = renamed(record, AREA_NAMES);
    const { display_name, parent_id, ...rest } = check(area, fields, `area ${index + 1}`);
    return { ...rest, name: display_name, parentId: parent_id, fields };
  });
}

export function readAreaTypes(reply: Fields): string[] {
  const types = listIn(reply, LIST_NAMES.areaTypes).map((item, index) =>
    check(key, isRecord(item) ? firstOf(item, ['type', 'name']) : item, `type ${index + 1}`),
  );
  return [...new Set(types)];
}

function toScript(record: Fields, index: number): Script {
  const where = `script ${index + 1}`;
  const { id, name, created_by, state, area_id, ...rest } = check(script, record, where);
  return {
    ...rest,
    id: id ?? undefined,
    name: name || rest.alias,
    author: created_by,
    enabled: state === 'enabled',
    icon: check(text, firstOf(record, SCRIPT_FIELDS.icon), `the icon of ${where}`),
    source: check(text, firstOf(record, SCRIPT_FIELDS.source), `the source of ${where}`),
    areaId: 'area_id' in record ? area_id : undefined,
  };
}

export const readActions = (reply: Fields): Script[] => records(reply, ['scripts']).map(toScript);

export const readRegularScripts = (reply: Fields): Script[] =>
  records(reply, ['scripts', 'scopes']).map(toScript);

export function readAreaScripts(reply: Fields): AreaScripts {
  const scripts: AreaScripts = { actions: [], regular: [] };
  records(reply, LIST_NAMES.areaScripts).forEach((record, index) => {
    scripts[isRegularScript(record) ? 'regular' : 'actions'].push(toScript(record, index));
  });
  return scripts;
}

export function readScopes(reply: Fields): Scope[] {
  return records(reply, ['scopes']).map((record, index) => {
    const { state, ...rest } = check(scope, record, `scope ${index + 1}`);
    return { ...rest, enabled: state === 'enabled' };
  });
}
