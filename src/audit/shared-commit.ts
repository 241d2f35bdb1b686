import { boundedCache } from '../core/bounded-cache.ts';
import type { Caller } from '../core/caller.ts';
import {
  COUNT_REQUESTS,
  countingValues,
  sensitiveKey,
  tooManySensitiveRequests,
  type Counter,
  type RateLimit,
} from '../core/rate-limit.ts';
import { createBatcher } from '../db/batch.ts';
import type { Database } from '../db/database.ts';
import { inTransaction } from '../db/transaction.ts';
import { appendToChain, auditUnavailable } from './append.ts';
import { extend, type Entry, type Head } from './chain.ts';

/**
 * Counts a request against the caller's rate limit and commits its event. A value may leave once this resolves.
 * Concurrent calls on one vault share a statement and a commit.
 */
export type SharedCommit = (caller: Caller, entry: Entry) => Promise<void>;

interface Access {
  actor: Caller;
  entry: Entry;
}

const REMEMBERED_HEADS = 10_000;
const UNKNOWN_HEAD: Head = { last_seq: -1, link: '' };

/** Always counts. Appends only if nobody is over the limit and the chain still ends where we think it does. */
const COUNT_AND_APPEND = {
  name: 'count and append',
  text: `
    with counted as (${COUNT_REQUESTS}),
    moved as (
      update audit_chains set last_seq = $7, link = $8
      where id = $5 and link = $6 and (select max(count) from counted) <= $4::bigint
      returning id
    ),
    added as (
      insert into audit_events
        (chain_id, seq, id, action, channel, actor_user_id, api_token_id, secret_id, ip, user_agent, details, created_at, mac)
      select moved.id, seq, event.id, action, channel, actor_user_id, api_token_id, secret_id, ip, user_agent,
        details::json, created_at, mac
      from moved, json_to_recordset($9::json) as event (
        seq bigint, id uuid, action text, channel text, actor_user_id uuid, api_token_id uuid, secret_id uuid,
        ip text, user_agent text, details text, created_at timestamptz, mac text)
    )
    select key, count, resets_at, exists (select from moved) as appended from counted`,
};

/** For each access in order, its refusal if it is past the limit. */
function refusalsAmong(accesses: Access[], counters: Counter[], limit: RateLimit): (Error | undefined)[] {
  const running = new Map(counters.map((counter) => [counter.key, { ...counter }]));
  return accesses
    .toReversed()
    .map(({ actor }) => {
      const counter = running.get(sensitiveKey(actor));
      return counter && counter.count-- > limit.max ? tooManySensitiveRequests(limit, counter) : undefined;
    })
    .reverse();
}

export function createSharedCommit({ db, express }: Database, key: Buffer, limit: RateLimit): SharedCommit {
  // Only a guess: the statement checks it, so another server's write costs a retry and nothing else.
  const heads = boundedCache<Head>(REMEMBERED_HEADS);

  const commit = createBatcher<Access, undefined>(async (accesses, chainId) => {
    const amounts: Record<string, number> = {};
    for (const { actor } of accesses) amounts[sensitiveKey(actor)] = (amounts[sensitiveKey(actor)] ?? 0) + 1;
    const guess = heads.get(chainId) ?? UNKNOWN_HEAD;
    const { events, head } = extend(key, guess, accesses);
    const values = [limit.max, chainId, guess.link, head.last_seq, head.link, JSON.stringify(events)];
    const counters = await express
      .run<Counter & { appended: boolean }>(COUNT_AND_APPEND, [...countingValues(amounts, limit), ...values])
      .catch((error: unknown) => Promise.reject(auditUnavailable(error)));
    if (counters[0]?.appended) {
      heads.set(chainId, head);
      return [];
    }

    const refusals = refusalsAmong(accesses, counters, limit);
    const allowed = accesses.filter((_, index) => !refusals[index]);
    if (allowed.length > 0) {
      heads.set(chainId, await inTransaction(db, (trx) => appendToChain(trx, key, chainId, allowed)));
    }
    return refusals;
  });

  return (actor, entry) => commit({ actor, entry }, actor.vaultId);
}
