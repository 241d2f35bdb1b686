/** The simulated house: what its server stores, and what its devices would report. */
import { ACTIONS, REGULAR_SCRIPTS, SCOPES } from './sample-scripts.ts';

export interface StoredArea {
  id: number;
  type: string;
  alias: string;
  display_name: string;
  parent_id: number;
  schema: null;
  create_at: string;
  update_at: string;
}

export interface Hardware {
  device_id: string;
  type: string;
  ip: string;
  mac: string;
  firmware_version: string;
  wifi_signal: number;
  state: Record<string, unknown>;
  /** How long a status request takes. */
  delayMs: number;
  answers: boolean;
}

export interface StoredDevice {
  id: number;
  name: string;
  alias: string;
  description: string;
  status: string;
  connection_status: string;
  area_id: number;
  last_contact: string;
  create_at: string;
  update_at: string;
  hardware: Hardware;
}

export interface StoredScope {
  name: string;
  filename: string;
  path: string;
  state: string;
}

export interface StoredScript extends StoredScope {
  id: number;
  alias: string;
  description: string;
  created_by: string;
  area_id: number;
  icon?: string;
  code?: string;
}

export interface Home {
  areas: StoredArea[];
  devices: StoredDevice[];
  /** On the network and waiting to be set up. */
  unclaimed: Hardware[];
  actions: StoredScript[];
  regular: StoredScript[];
  scopes: StoredScope[];
  lastId: number;
}

/** The server's date form: local time, no zone. */
export const timestamp = (date = new Date()): string => date.toLocaleString('sv-SE');

const CREATED = { create_at: '2025-06-02 23:35:11', update_at: '2025-07-28 18:35' };

const channels = (field: string, ...values: string[]): Hardware['state'] => ({
  channels: values.map((value, id) => ({ id, [field]: value })),
});

function hardware(serial: number, type: string, state: Hardware['state']): Hardware {
  const hex = (serial * 11).toString(16).padStart(2, '0').toUpperCase();
  return {
    device_id: `${type}-7C${hex}`,
    type,
    // A range reserved for documentation. Nothing is ever sent to it.
    ip: `192.0.2.${40 + serial}`,
    mac: `02:00:5E:10:7C:${hex}`,
    firmware_version: '1.4.2',
    wifi_signal: -42 - serial * 3,
    state,
    delayMs: 0,
    answers: true,
  };
}

const aliasFor = (name: string): string => name.toLowerCase().replaceAll(' ', '_');

function area(id: number, type: string, name: string, parent: number): StoredArea {
  return { id, type, alias: aliasFor(name), display_name: name, parent_id: parent, schema: null, ...CREATED };
}

function device(
  id: number,
  name: string,
  areaId: number,
  type: string,
  state: Hardware['state'],
  description = '',
): StoredDevice {
  return {
    id,
    name,
    alias: aliasFor(name),
    description,
    status: 'active',
    connection_status: 'active',
    area_id: areaId,
    last_contact: timestamp(),
    ...CREATED,
    hardware: hardware(id, type, state),
  };
}

export function sampleHome(): Home {
  const climate = {
    temperature: 22.4,
    humidity: 46,
    pressure: 1012,
    light: 320,
    radar: true,
    microphone: 34,
  };

  const slow = device(6, 'Greenhouse sensor', 8, 'sensor', { sensors: { temperature: 27.8, humidity: 71 } });
  slow.description = 'At the edge of the Wi-Fi range, so it answers slowly';
  slow.hardware.delayMs = 4000;
  const dead = device(
    7,
    'Garden pump',
    7,
    'relay',
    channels('state', 'off'),
    'Listed as active, but unplugged',
  );
  dead.hardware.answers = false;
  const lost = device(8, 'Porch light', 7, 'relay', channels('state', 'off'));
  lost.hardware.answers = false;
  lost.connection_status = 'lost';
  lost.last_contact = CREATED.update_at;

  return {
    areas: [
      area(1, 'building', 'House', 0),
      area(2, 'floor', 'Ground floor', 1),
      area(3, 'room', 'Kitchen', 2),
      area(4, 'room', 'Living room', 2),
      area(5, 'floor', 'Upstairs', 1),
      area(6, 'room', 'Bedroom', 5),
      area(7, 'outdoor', 'Garden', 0),
      area(8, 'building', 'Greenhouse', 7),
    ],
    devices: [
      device(1, 'Kitchen lights', 3, 'relay', channels('state', 'on', 'off'), 'Ceiling and worktop'),
      device(2, 'Kitchen switch', 3, 'button', channels('indicator', 'enabled', 'disabled', 'mute')),
      device(3, 'Living room climate', 4, 'sensor', { sensors: climate }),
      device(4, 'Roof hatch', 8, 'hatch', { hatch: { state: 'closed' } }),
      device(5, 'Power meter', 0, 'meter', { voltage: 229, watts: 840 }),
      slow,
      dead,
      lost,
      device(9, 'Bedside lamp', 6, 'relay', channels('state', 'off')),
    ],
    unclaimed: [
      hardware(10, 'relay', channels('state', 'off', 'off', 'off', 'off')),
      hardware(11, 'sensor', { sensors: { temperature: 19.5, humidity: 52 } }),
    ],
    ...structuredClone({ actions: ACTIONS, regular: REGULAR_SCRIPTS, scopes: SCOPES }),
    lastId: 100,
  };
}
