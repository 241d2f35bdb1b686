import type pg from 'pg';
import { queryJson, type Statement, type Value } from './json-query.ts';
import { createFinder, type Finder } from './lookup.ts';
import { createPool } from './pool.ts';

/**
 * The few statements that every request runs. They have connections of their own, so they never wait behind a
 * long import, and code that holds a transaction can call them without starving the pool.
 */
export interface ExpressLane {
  /** Each row's one column of JSON, parsed. */
  run<Found>(statement: Statement, values: Value[]): Promise<Found[]>;
  find: Finder;
  close(): Promise<void>;
}

interface Session {
  client: pg.PoolClient;
  /** False behind a pooler, where a connection can keep no state. */
  isDirect: boolean;
  prepared: Set<string>;
}

const CONNECTIONS = 6;
/** One for lookups and one for commits. */
const KEPT_AT_HAND = 2;
const QUERY_TIMEOUT_MS = 10_000;

async function startSession(client: pg.PoolClient): Promise<Session> {
  // A pooler reports a process id of its own making.
  const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
  const isDirect = 'processID' in client && rows[0]?.pid === client.processID;
  // Every statement here goes by key, so one plan, made even while the tables are empty, stays right.
  if (isDirect)
    await client.query('set plan_cache_mode = force_generic_plan; set enable_seqscan = off; set jit = off');
  return { client, isDirect, prepared: new Set() };
}

export function openExpressLane(url: string): ExpressLane {
  const pool = createPool(url, { max: CONNECTIONS, query_timeout: QUERY_TIMEOUT_MS });
  const sessions = new WeakMap<pg.PoolClient, Session>();
  // Taking a connection from the pool and returning it costs two timers and a tick, on every statement.
  const atHand: Session[] = [];

  pool.on('connect', (client) =>
    client.on('error', () => {
      const index = atHand.findIndex((session) => session.client === client);
      if (index >= 0) atHand.splice(index, 1)[0]?.client.release(true);
    }),
  );

  async function take(): Promise<Session> {
    const client = await pool.connect();
    try {
      const session = sessions.get(client) ?? (await startSession(client));
      sessions.set(client, session);
      return session;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  function putBack(session: Session): void {
    if (atHand.length < KEPT_AT_HAND && pool.waitingCount === 0 && !pool.ending) atHand.push(session);
    else session.client.release();
  }

  async function run<Found>(statement: Statement, values: Value[]): Promise<Found[]> {
    const session = atHand.pop() ?? (await take());
    const { client, isDirect, prepared } = session;
    const named = isDirect ? statement : { ...statement, name: '' };
    try {
      const rows = await queryJson(client, named, values, prepared.has(named.name));
      if (isDirect) prepared.add(named.name);
      putBack(session);
      return rows as Found[];
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  function close(): Promise<void> {
    for (const { client } of atHand.splice(0)) client.release();
    return pool.end();
  }

  return { run, find: createFinder(run), close };
}
