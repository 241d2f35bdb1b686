/** What the simulator's routes are made of. */
import type { Home } from './home.ts';

export type Data = Record<string, unknown>;

export interface Call {
  home: Home;
  /** Whether to answer in the older of the two documented forms. */
  older: boolean;
  params: Data;
  body: Data;
  /** Aborts when the caller leaves. */
  signal: AbortSignal;
}

/** Method and path, then what to do. The result becomes the reply's `data`. */
export type Routes = Record<string, (call: Call) => unknown>;

export class Refusal extends Error {
  constructor(
    readonly alias: string,
    message = '',
    readonly fields?: string[],
  ) {
    super(message);
  }
}

export function byId<Row extends { id: number }>(rows: Row[], id: unknown, alias = 'invalid_id'): Row {
  const row = rows.find((candidate) => candidate.id === Number(id));
  if (!row) throw new Refusal(alias);
  return row;
}

export function requireFilled(body: Data, ...fields: string[]): void {
  const empty = fields.filter((field) => typeof body[field] !== 'string' || !body[field].trim());
  if (empty.length > 0) throw new Refusal('empty_field', 'Fill in every required field.', empty);
}

export function freeAlias(body: Data, rows: { alias: string }[], owner?: object): string {
  requireFilled(body, 'alias');
  const alias = String(body.alias);
  if (rows.some((row) => row !== owner && row.alias === alias)) {
    throw new Refusal('alias_already_exists', `The alias "${alias}" is already in use.`, ['alias']);
  }
  return alias;
}

export const destination = ({ home, body }: Call): number =>
  byId(home.areas, body.place_in_area_id, 'parent_area_not_found').id;
