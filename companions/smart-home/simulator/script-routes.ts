import { contact } from './device-routes.ts';
import type { Hardware, Home, StoredScope } from './home.ts';
import { byId, destination, Refusal, type Routes } from './routes.ts';
import { EFFECTS } from './sample-scripts.ts';

function named<Row extends StoredScope & { alias?: string }>(rows: Row[], name: unknown): Row {
  const row = rows.find((candidate) => (candidate.alias ?? candidate.name) === name);
  if (!row) throw new Refusal('undefined_error', `There is no script called "${String(name)}".`);
  return row;
}

function switches(path: string, rows: (home: Home) => StoredScope[]): Routes {
  return Object.fromEntries(
    ['enable', 'disable'].map((verb): [string, Routes[string]] => [
      `GET ${path}/:name/${verb}`,
      ({ home, params }) => {
        named(rows(home), params.name).state = `${verb}d`;
      },
    ]),
  );
}

function putInState(hardware: Hardware, state: string): void {
  const { channels } = hardware.state;
  hardware.state = Array.isArray(channels)
    ? { channels: channels.map((_, id) => ({ id, state })) }
    : { hatch: { state } };
}

export const scriptRoutes: Routes = {
  'GET /scripts/actions/list': ({ home }) => ({ scripts: home.actions }),
  'GET /scripts/regular/list': ({ home, older }) => ({ [older ? 'scopes' : 'scripts']: home.regular }),
  'GET /scripts/scopes/list': ({ home }) => ({ scopes: home.scopes }),

  ...switches('/scripts/actions/alias', (home) => home.actions),
  ...switches('/scripts/regular/alias', (home) => home.regular),
  ...switches('/scripts/scopes/name', (home) => home.scopes),

  'POST /scripts/actions/run': ({ home, body }) => {
    const action = named(home.actions, body.alias);
    if (action.state !== 'enabled') throw new Refusal('undefined_error', 'This action is disabled.');
    for (const [id, state] of EFFECTS[action.alias] ?? []) {
      putInState(contact(byId(home.devices, id, 'device_request_fail')), state);
    }
  },

  'POST /scripts/place-in-area': (call) => {
    byId(call.home.actions, call.body.target_script_id).area_id = destination(call);
  },
  'GET /scripts/id/:id/unassign-from-area': ({ home, params }) => {
    byId(home.actions, params.id).area_id = 0;
  },
};
