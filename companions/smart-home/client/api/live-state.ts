import { READING_NAMES, RELAY_OFF, RELAY_ON, SENSOR_UNITS, STATE_WRAPPERS } from './assumptions.ts';
import { wrongShape } from './errors.ts';
import type { Fields, LiveState, Reading } from './model.ts';
import { refusal, reportsFailure } from './transport.ts';
import { asText, firstOf, isRecord } from './values.ts';

const MAX_WRAPPERS = 4;

/** The reply and everything wrapped in it, outermost first. */
function layersOf(record: Fields, depth = 0): Fields[] {
  if (depth === MAX_WRAPPERS) return [record];
  const inner = STATE_WRAPPERS.map((name) => record[name]).filter(isRecord);
  return [record, ...inner.flatMap((layer) => layersOf(layer, depth + 1))];
}

function channelsOf(value: unknown): (Fields & { id: string })[] {
  if (!Array.isArray(value) || !value.every(isRecord)) throw wrongShape('it has no list of channels');
  return value.map((channel, index) => ({ ...channel, id: asText(channel.id ?? index) }));
}

function isOn(state: unknown): boolean {
  const plain = typeof state === 'string' ? state.toLowerCase() : state;
  if (RELAY_ON.includes(plain)) return true;
  if (RELAY_OFF.includes(plain)) return false;
  throw wrongShape('a relay channel is neither on nor off');
}

function sensorReading(name: string, reported: unknown): Reading {
  const value = (isRecord(reported) ? firstOf(reported, READING_NAMES) : undefined) ?? reported;
  const isNumber = typeof value === 'number' || (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value));
  if (!isNumber) return { name, value: asText(value, name) || 'no reading' };
  const unit = (isRecord(reported) && asText(reported.unit)) || (SENSOR_UNITS.get(name) ?? '');
  return { name, value: `${Math.round(Number(value) * 10) / 10} ${unit}`.trim() };
}

/** The fields of the innermost layer that has any of its own. */
function plainReadings(layers: Fields[]): Reading[] {
  const own = layers.map((layer) =>
    Object.entries(layer)
      .filter(([name, value]) => !(STATE_WRAPPERS.includes(name) && isRecord(value)))
      .filter(([name, value]) => !(name === 'status' && (value === true || value === 'ok')))
      .map(([name, value]) => ({ name, value: asText(value, name) })),
  );
  return own.findLast((readings) => readings.length > 0) ?? [];
}

export function readLiveState(reply: Fields, deviceType: string): LiveState {
  const layers = layersOf(reply);
  // The server may succeed in relaying a device's own failure.
  const failed = layers.find(reportsFailure);
  if (failed) throw refusal(failed);
  const find = (name: string): unknown => layers.find((layer) => name in layer)?.[name];

  switch (deviceType.toLowerCase()) {
    case 'relay':
      return {
        kind: 'relay',
        channels: channelsOf(find('channels')).map(({ id, state }) => ({ id, on: isOn(state) })),
      };
    case 'button':
      return {
        kind: 'button',
        channels: channelsOf(find('channels')).map(({ id, indicator }) => ({
          id,
          indicator: asText(indicator) || 'unknown',
        })),
      };
    case 'sensor': {
      const sensors = find('sensors');
      if (!isRecord(sensors)) throw wrongShape('it has no sensors');
      return {
        kind: 'sensor',
        readings: Object.entries(sensors).map(([name, value]) => sensorReading(name, value)),
      };
    }
    case 'hatch': {
      const hatch = find('hatch');
      const state = isRecord(hatch) ? asText(hatch.state) : '';
      if (!state) throw wrongShape('it has no hatch state');
      return { kind: 'hatch', state };
    }
    default:
      return { kind: 'plain', readings: plainReadings(layers) };
  }
}
