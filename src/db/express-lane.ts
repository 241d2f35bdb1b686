import type pg from 'pg';
import { createBatcher, type Batcher } from './batch.ts';
import { createPool } from './pool.ts';

export interface Statement {
  name: string;
  text: string;
}

/** A statement that takes a JSON array of keys as `$1`, and returns at most one row for each, with its `key`. */
export interface Lookup<Found> extends Statement {
  /** Carries the row's type; never set. */
  found?: Found;
}

/**
 * The few statements that every request runs. They have connections of their own, so they never wait behind a
 * long import, and code that holds a transaction can call them without starving the pool.
 */
export interface ExpressLane {
  run<Found extends object>(statement: Statement, values: unknown[]): Promise<Found[]>;
  /** Callers that ask for the same key at once share the row, and must not change it. */
  find<Found extends object>(lookup: Lookup<Found>, key: string): Promise<Found | undefined>;
  close(): Promise<void>;
}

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

export function openExpressLane(url: string): ExpressLane {
  const pool = createPool(url, { max: CONNECTIONS, query_timeout: QUERY_TIMEOUT_MS });
  const isDirect = new WeakMap<pg.PoolClient, boolean>();
  const batchers = new Map<Statement, Batcher<string, object | undefined>>();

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

  function batcherFor(lookup: Statement): Batcher<string, object | undefined> {
    const batcher = createBatcher<string, object | undefined>(async (keys) => {
      const rows = await run<{ key: string }>(lookup, [JSON.stringify([...new Set(keys)])]);
      const byKey = new Map(rows.map((row) => [row.key, row]));
      return keys.map((key) => byKey.get(key));
    });
    batchers.set(lookup, batcher);
    return batcher;
  }

  return {
    run,
    find: <Found extends object>(lookup: Lookup<Found>, key: string) =>
      (batchers.get(lookup) ?? batcherFor(lookup))(key) as Promise<Found | undefined>,
    close: () => pool.end(),
  };
}

/** Makes a lookup from a `select` that refers to one key as `wanted.key`. */
export function lookup<Found>(name: string, select: string): Lookup<Found> {
  return {
    name,
    text: `select wanted.key, found.* from json_array_elements_text($1) as wanted (key), lateral (${select} limit 1) as found`,
  };
}
