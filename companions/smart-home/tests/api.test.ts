import { describe, expect, test } from 'vitest';
import { readFavorites } from '../client/api/assumptions.ts';
import { HomeApi } from '../client/api/index.ts';
import { TIMEOUTS_MS } from '../client/api/transport.ts';
import { highlightPhp } from '../client/scripts/highlight.ts';
import { formatDate } from '../client/shared/format.ts';
import { startSimulator } from './servers.ts';

async function connect(forms?, timeouts = {}) {
  const server = await startSimulator(forms);
  return { server, api: new HomeApi(`${server.url}/api/v1`, { ...TIMEOUTS_MS, ...timeouts }) };
}

async function answering(path, body, code = 200) {
  const { server, api } = await connect();
  server.override(path, (reply) => reply.code(code).send(body));
  return api;
}

test('the older reply forms give the same model as the current ones', async () => {
  const [current, older] = [await connect('current'), await connect('older')];
  Object.assign(older.server.home, structuredClone(current.server.home));
  const readAll = async (api) => {
    const devices = await api.devices();
    const lists = await Promise.all([api.scan(), api.areas(), api.areaDevices(3), api.regularScripts()]);
    return [devices, lists, await Promise.all(devices.slice(0, 6).map((device) => api.liveState(device)))];
  };
  expect(await (await fetch(`${older.server.url}/api/v1/devices/list`)).json()).toMatchObject({
    status: 'ok',
    devices: { 0: { connection_state: 'active', device: { device_name: 'Kitchen lights' } } },
  });
  expect(await readAll(older.api)).toEqual(await readAll(current.api));
});

test('what PHP makes of a list is read: a BOM, string ids, nulls and keys with gaps', async () => {
  const devices = { 2: { id: '7', name: null, device_name: 'Pump', device_ip: '192.0.2.1', area_id: null } };
  const api = await answering(
    '/devices/list',
    `\uFEFF${JSON.stringify({ status: true, data: { devices } })}`,
  );
  expect(await api.devices()).toMatchObject([
    { id: 7, name: 'Pump', ip: '192.0.2.1', areaId: 0, connection: '' },
  ]);
});

test.each([
  ['<!doctype html><b>Warning</b>', 200, 'The server sent an HTML page instead of data (HTTP 200).'],
  ['', 502, 'The server sent an empty reply instead of data (HTTP 502).'],
  ['{"status": tr', 200, 'unreadable text'],
  ['<h1>Sign in</h1>', 401, 'The server denied access (HTTP 401).'],
  ['', 302, 'redirect'],
  [{ status: true }, 500, 'The server failed with HTTP 500.'],
  [[], 200, 'neither success nor failure'],
  [{ status: true }, 200, 'it has no list of areas'],
  [{ status: true, data: { areas: [null] } }, 200, 'entry 1 of areas is not an object'],
  [{ status: true, data: { areas: [{ id: 1 }, { id: '../2' }] } }, 200, '"id" of area 2 should be an id'],
  [{ status: false, error_alias: 'area_not_exists' }, 404, 'That area no longer exists.'],
  [{ status: false, error_alias: 'constructor' }, 200, 'The server refused the request (constructor).'],
  [{ status: 'error', message: 'Database is down' }, 200, 'Database is down'],
])('the reply %j with HTTP %i becomes a readable error', async (body, code, message) => {
  const api = await answering('/areas/list', body, code);
  await expect(api.areas()).rejects.toThrow(message);
});

test('a change that times out says that it may have happened', async () => {
  const { server, api } = await connect('current', { change: 50 });
  server.hold('/devices/id/1/reboot');
  await expect(api.rebootDevice(1)).rejects.toThrow(
    /No answer came within 0.05 seconds.*may have been carried out/,
  );
});

test('a name that would change the path is never sent', async () => {
  const { server, api } = await connect();
  await expect(api.setEnabled('scope', '..', true)).rejects.toThrow('cannot be used in a URL');
  expect(server.calls).toEqual([]);
});

describe('live state', () => {
  const read = async (type, data) =>
    (await answering('/devices/id/1/status', { status: true, data })).liveState({ id: 1, type });

  test('devices that never answer time out and free their slots', async () => {
    const { server, api } = await connect('current', { liveState: 50 });
    const ids = [1, 2, 3, 4, 5, 6];
    server.hold(...ids.map((id) => `/devices/id/${id}/status`));
    const results = await Promise.all(ids.map((id) => api.liveState({ id, type: 'relay' }).catch(String)));
    expect(results).toEqual(ids.map(() => 'Error: No answer came within 0.05 seconds.'));
  });

  test('relay states are read in any usual spelling', async () => {
    const channels = ['ON', 'off', true, 0].map((state, id) => ({ id, state }));
    const state: any = await read('relay', { status: { channels } });
    expect(state.channels.map(({ on }) => on)).toEqual([true, false, true, false]);
  });

  test('sensor readings keep zero, a unit of their own, and gaps', async () => {
    const sensors = { temperature: 0, pressure: { value: '755.26', unit: 'mmHg' }, light: null, co2: 410 };
    const state: any = await read('sensor', { sensors });
    expect(state.readings.map(({ value }) => value)).toEqual(['0 °C', '755.3 mmHg', 'no reading', '410']);
  });

  test.each([
    ['relay', { channels: [{ id: 0, state: 'maybe' }] }, 'neither on nor off'],
    ['button', {}, 'no list of channels'],
    ['sensor', { sensors: 4 }, 'no sensors'],
    ['hatch', { hatch: {} }, 'no hatch state'],
    ['meter', { device_response: { status: 'error', message: 'Overheated' } }, 'Overheated'],
  ])('a %s that reports %j is an error, not a guess', async (type, data, message) => {
    await expect(read(type, data)).rejects.toThrow(message);
  });
});

test.each(['[3,7]', '["3","7",3]', '3, 7', '"3,7"', '{"3":true,"5":false,"7":1}', '[3,null,"x",7]'])(
  'favorites stored as %s are read',
  (stored) => expect(readFavorites(stored)).toEqual([3, 7]),
);

test.each([
  ['2025-03-30 02:30:00', '30 Mar 2025, 02:30'],
  ['0000-00-00 00:00:00', 'Never'],
  ['2025-02-31 10:00', '2025-02-31 10:00'],
  ['yesterday', 'yesterday'],
])('the date %s is shown as %s', (text, shown) => expect(formatDate(text, 'en-GB')).toBe(shown));

test('PHP without an opening tag is highlighted, and very long source is kept plain', () => {
  expect(highlightPhp('return $a;')).toContainEqual({ text: '$a', kind: 'variable' });
  const long = '$a = 1;\n'.repeat(10_000);
  expect(highlightPhp(long)).toEqual([{ text: long, kind: '' }]);
});
