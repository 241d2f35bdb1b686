import pg from 'pg';
import { createBatcher } from './batch.ts';
import { createPool } from './pool.ts';

export interface Statement {
  name: string;
  text: string;
}

/** Finds at most one row for a key. */
export interface Lookup<Found> {
  name: string;
  select: string;
  /** Carries the row's type; never set. */
  found?: Found;
}

/**
 * The few statements that every request runs. They have connections of their own, so they never wait behind a
 * long import, and code that holds a transaction can call them without starving the pool.
 */
export interface ExpressLane {
  run<Found extends object>(statement: Statement, values: unknown[]): Promise<Found[]>;
  /** Lookups made at once, of any kind, share a round trip. Those for one key share the row, and must not change it. */
  find<Found extends object>(lookup: Lookup<Found>, key: string): Promise<Found | undefined>;
  close(): Promise<void>;
}

interface Question {
  lookup: Lookup<unknown>;
  key: string;
}

type JsonRow = Record<string, unknown>;

const CONNECTIONS = 6;
const QUERY_TIMEOUT_MS = 10_000;

/** A pooler reports a process id of its own making. Behind one, a connection can keep no state. */
async function prepareIfDirect(client: pg.PoolClient): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
  const direct = 'processID' in client && rows[0]?.pid === client.processID;
  // Every statement here goes by key, so one plan, made even while the tables are empty, stays right.
  if (direct)
    await client.query('set plan_cache_mode = force_generic_plan; set enable_seqscan = off; set jit = off');
  return direct;
}

/** Takes a JSON array of keys for each lookup. Rows come as JSON, which lets lookups of any shape share a result. */
function combined(lookups: Lookup<unknown>[]): Statement {
  const parts = lookups.map(
    ({ name, select }, index) =>
      `select json_build_array('${name}', wanted.key, found) as answer
       from json_array_elements_text($${index + 1}) as wanted (key), lateral (${select} limit 1) as found`,
  );
  return { name: lookups.map(({ name }) => name).join('+'), text: parts.join(' union all ') };
}

// Not `new Date`, which cannot read the offsets, with seconds, that most zones had before 1900.
const parseTime = pg.types.getTypeParser(pg.types.builtins.TIMESTAMPTZ) as (text: string) => Date;

function withDates(row: JsonRow): JsonRow {
  for (const column in row) {
    const value = row[column];
    if (typeof value === 'string' && column.endsWith('_at')) row[column] = parseTime(value.replace('T', ' '));
  }
  return row;
}

export function openExpressLane(url: string): ExpressLane {
  const pool = createPool(url, { max: CONNECTIONS, query_timeout: QUERY_TIMEOUT_MS });
  const isDirect = new WeakMap<pg.PoolClient, boolean>();

  async function run<Found extends object>({ name, text }: Statement, values: unknown[]): Promise<Found[]> {
    const client = await pool.connect();
    try {
      if (!isDirect.has(client)) isDirect.set(client, await prepareIfDirect(client));
      const { rows } = await client.query<Found>(
        isDirect.get(client) ? { name, text, values } : { text, values },
      );
      client.release();
      return rows;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  const findTogether = createBatcher<Question, object | undefined>(async (questions) => {
    const lookups = [...new Set(questions.map(({ lookup }) => lookup))].sort((a, b) =>
      a.name < b.name ? -1 : 1,
    );
    const keys = lookups.map((asked) =>
      questions.filter(({ lookup }) => lookup === asked).map(({ key }) => key),
    );
    const rows = await run<{ answer: [string, string, JsonRow] }>(
      combined(lookups),
      keys.map((list) => JSON.stringify([...new Set(list)])),
    );
    const found = new Map(rows.map(({ answer: [name, key, row] }) => [`${name}:${key}`, withDates(row)]));
    return questions.map(({ lookup, key }) => found.get(`${lookup.name}:${key}`));
  });

  return {
    run,
    find: <Found extends object>(lookup: Lookup<Found>, key: string) =>
      findTogether({ lookup, key }) as Promise<Found | undefined>,
    close: () => pool.end(),
  };
}

/** Makes a lookup from a `select` that refers to one key as `wanted.key`. Columns that end in `_at` must be times. */
export function lookup<Found>(name: string, select: string): Lookup<Found> {
  return { name, select };
}
