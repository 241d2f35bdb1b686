// Fixed windows, counted in PostgreSQL so that every server shares them. A window opens with its first request.
import { rateLimited, type ApiError } from '../contract/errors.ts';
import type { ExpressLane } from '../db/express-lane.ts';
import { parseTime } from '../db/lookup.ts';
import type { Caller } from './caller.ts';
import type { Core } from './core.ts';

export interface RateLimit {
  windowSeconds: number;
  max: number;
}

export interface Counter {
  key: string;
  count: number;
  resets_at: Date;
}

export type JsonCounter = Omit<Counter, 'resets_at'> & { resets_at: string };

export const counterFrom = (row: JsonCounter): Counter => ({ ...row, resets_at: parseTime(row.resets_at) });

/** Takes `$1`, a JSON object of key to amount; `$2`, now; and `$3`, when a new window would end. */
export const COUNT_REQUESTS = `
  insert into rate_limits as counter (key, count, resets_at)
  select key, value::bigint, $3::timestamptz from json_each_text($1::json) order by key
  on conflict (key) do update set
    count = excluded.count + case when counter.resets_at > $2::timestamptz then counter.count else 0 end,
    resets_at = case when counter.resets_at > $2::timestamptz then counter.resets_at else excluded.resets_at end
  returning key, count, resets_at`;

export function countingValues(amounts: Record<string, number>, { windowSeconds }: RateLimit): string[] {
  const now = Date.now();
  return [
    JSON.stringify(amounts),
    new Date(now).toISOString(),
    new Date(now + windowSeconds * 1000).toISOString(),
  ];
}

export async function countRequest(express: ExpressLane, key: string, limit: RateLimit): Promise<Counter> {
  const statement = {
    name: 'count request',
    text: `with counted as (${COUNT_REQUESTS}) select to_json(counted) from counted`,
  };
  const [counter] = await express.run<JsonCounter>(statement, countingValues({ [key]: 1 }, limit));
  if (!counter) throw new Error('The upsert returned no row');
  return counterFrom(counter);
}

export function sensitiveKey(caller: Caller): string {
  return `sensitive:${caller.token?.id ?? caller.sessionId}`;
}

export function tooManySensitiveRequests({ max, windowSeconds }: RateLimit, counter: Counter): ApiError {
  return rateLimited(`More than ${max} sensitive requests in ${windowSeconds} s.`, counter.resets_at);
}

/** For operations that write their own events. `commitAccess` counts by itself. */
export async function countSensitiveRequest({ express, config }: Core, caller: Caller): Promise<void> {
  const counter = await countRequest(express, sensitiveKey(caller), config.rateLimit);
  if (counter.count > config.rateLimit.max) throw tooManySensitiveRequests(config.rateLimit, counter);
}
