import { setTimeout as delay } from 'node:timers/promises';
import { timestamp, type Hardware, type Home, type StoredDevice } from './home.ts';
import { byId, destination, freeAlias, Refusal, requireFilled, type Data, type Routes } from './routes.ts';

function inForm(fields: Data, older: boolean): Data {
  if (!older) return fields;
  const { name, type, ip, connection_status, ...rest } = fields;
  const device = { device_name: name, device_type: type, device_ip: ip };
  return { ...rest, connection_state: connection_status, device };
}

function identity({ device_id, type, ip, mac, firmware_version }: Hardware): Data {
  return { device_id, type, ip, mac, firmware_version };
}

export function listDevices(devices: StoredDevice[], older: boolean): Data {
  return {
    devices: devices.map(({ hardware, ...row }) => inForm({ ...row, ...identity(hardware) }, older)),
    total: devices.length,
  };
}

export function contact(device: StoredDevice): Hardware {
  if (!device.hardware.answers) throw new Refusal('device_request_fail');
  device.last_contact = timestamp();
  return device.hardware;
}

function update(device: StoredDevice, change: Partial<StoredDevice>): void {
  Object.assign(device, change, { update_at: timestamp() });
}

function forget(home: Home, device: StoredDevice): void {
  home.devices = home.devices.filter((other) => other !== device);
  if (device.hardware.answers) home.unclaimed.push(device.hardware);
}

export const deviceRoutes: Routes = {
  'GET /devices/list': ({ home, older }) => listDevices(home.devices, older),

  'GET /devices/id/:id/status': async ({ home, params, older, signal }) => {
    const device = byId(home.devices, params.id);
    await delay(device.hardware.delayMs, undefined, { signal });
    const { state } = contact(device);
    return older ? state : { device: { id: device.id, device_response: { status: 'ok', ...state } } };
  },

  'GET /devices/scanning/all': ({ home, older }) => {
    const about = (unit: Hardware, name: string, status: string): Data =>
      inForm(
        { ...identity(unit), name, status, wifi_signal: unit.wifi_signal, core_version: '3.1.2' },
        older,
      );
    const known = home.devices.filter(({ hardware }) => hardware.answers);
    return {
      devices: [
        ...home.unclaimed.map((unit) => about(unit, `New ${unit.type}`, 'setup')),
        ...known.map(({ hardware, name }) => about(hardware, name, 'normal')),
      ],
    };
  },

  'POST /devices/setup/new-device': ({ home, body }) => {
    requireFilled(body, 'device_ip', 'alias', 'name');
    const hardware = home.unclaimed.find(({ ip }) => ip === body.device_ip);
    if (!hardware)
      throw new Refusal('device_request_fail', 'No device at that address is waiting for set-up.');
    const alias = freeAlias(body, home.devices);
    const now = timestamp();
    home.unclaimed = home.unclaimed.filter((other) => other !== hardware);
    home.devices.push({
      id: ++home.lastId,
      name: String(body.name),
      alias,
      description: String(body.description ?? ''),
      status: 'active',
      connection_status: 'active',
      area_id: 0,
      last_contact: now,
      create_at: now,
      update_at: now,
      hardware,
    });
  },

  'POST /devices/update-name': ({ home, body }) => {
    requireFilled(body, 'name');
    update(byId(home.devices, body.device_id), { name: String(body.name) });
  },
  'POST /devices/update-description': ({ home, body }) =>
    update(byId(home.devices, body.device_id), { description: String(body.description ?? '') }),
  'POST /devices/update-alias': ({ home, body }) => {
    const device = byId(home.devices, body.device_id);
    update(device, { alias: freeAlias(body, home.devices, device) });
  },

  'GET /devices/id/:id/reboot': ({ home, params }) => void contact(byId(home.devices, params.id)),
  'POST /devices/resetup': ({ home, body }) => void contact(byId(home.devices, body.device_id)),
  'POST /devices/reset': ({ home, body }) => {
    const device = byId(home.devices, body.device_id);
    contact(device);
    forget(home, device);
  },
  'GET /devices/id/:id/remove': ({ home, params }) => forget(home, byId(home.devices, params.id)),

  'POST /devices/place-in-area': (call) =>
    update(byId(call.home.devices, call.body.target_device_id), { area_id: destination(call) }),
  'GET /devices/id/:id/unassign-from-area': ({ home, params }) =>
    update(byId(home.devices, params.id), { area_id: 0 }),
};
