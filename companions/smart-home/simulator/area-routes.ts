import { contact, listDevices } from './device-routes.ts';
import { timestamp, type Home, type StoredArea } from './home.ts';
import { byId, destination, freeAlias, requireFilled, type Data, type Routes } from './routes.ts';

const findArea = (home: Home, id: unknown): StoredArea => byId(home.areas, id, 'area_not_exists');

function inside<Row extends { area_id: number }>(rows: Row[], area: StoredArea): Row[] {
  return rows.filter((row) => row.area_id === area.id);
}

function inForm({ parent_id, ...area }: StoredArea, older: boolean): Data {
  return { ...area, [older ? 'parent_area_id' : 'parent_id']: parent_id };
}

function update(area: StoredArea, change: Partial<StoredArea>): void {
  Object.assign(area, change, { update_at: timestamp() });
}

export const areaRoutes: Routes = {
  'GET /areas/list': ({ home, older }) => ({
    areas: home.areas.map((area) => inForm(area, older)),
    total: home.areas.length,
  }),
  'GET /areas/types/list': ({ home }) => ({ types: [...new Set(home.areas.map(({ type }) => type))] }),
  'GET /areas/id/:id/devices': ({ home, params, older }) =>
    listDevices(inside(home.devices, findArea(home, params.id)), older),
  'GET /areas/id/:id/scripts': ({ home, params }) => {
    const scripts = [
      ...home.actions.map((script) => ({ ...script, type: 'action' })),
      ...home.regular.map((script) => ({ ...script, type: 'regular' })),
    ];
    return { scripts: inside(scripts, findArea(home, params.id)) };
  },

  'POST /areas/new-area': ({ home, body, older }) => {
    requireFilled(body, 'type', 'alias', 'display_name');
    const area = {
      alias: freeAlias(body, home.areas),
      id: ++home.lastId,
      type: String(body.type),
      display_name: String(body.display_name),
      parent_id: 0,
      schema: null,
      create_at: timestamp(),
      update_at: timestamp(),
    };
    home.areas.push(area);
    return { area: inForm(area, older) };
  },
  'POST /areas/update-display-name': ({ home, body }) => {
    requireFilled(body, 'display_name');
    update(findArea(home, body.area_id), { display_name: String(body.display_name) });
  },
  'POST /areas/update-alias': ({ home, body }) => {
    const area = findArea(home, body.area_id);
    update(area, { alias: freeAlias(body, home.areas, area) });
  },

  // Accepts a cycle: nothing says that the real server refuses one, so the client must.
  'POST /areas/place-in-area': (call) =>
    update(findArea(call.home, call.body.target_area_id), { parent_id: destination(call) }),
  'GET /areas/id/:id/unassign-from-area': ({ home, params }) =>
    update(findArea(home, params.id), { parent_id: 0 }),

  'GET /areas/id/:id/reboot_devices': ({ home, params }) => {
    const devices = inside(home.devices, findArea(home, params.id));
    devices.filter(({ hardware }) => hardware.answers).forEach(contact);
  },
  'GET /areas/id/:id/remove': ({ home, params }) => {
    const area = findArea(home, params.id);
    home.areas = home.areas.filter((other) => other !== area);
    for (const child of home.areas) if (child.parent_id === area.id) child.parent_id = 0;
    for (const row of inside([...home.devices, ...home.actions, ...home.regular], area)) row.area_id = 0;
  },
};
