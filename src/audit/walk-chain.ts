import { sql } from 'kysely';
import type { Trx } from '../db/database.ts';
import type { Row } from '../db/tables.ts';
import { foldSealOf, linkAfter, macOf, prunedSealOf, type SignedEvent } from './chain.ts';

export interface Step {
  event: SignedEvent;
  /** What is wrong with this event, or just before it. */
  problem: string | undefined;
}

const PAGE = 500;

export function startIsGenuine(key: Buffer, chain: Row<'audit_chains'>): boolean {
  return chain.pruned_seal === prunedSealOf(key, chain.id, chain.pruned_seq, chain.pruned_mac);
}

function problemWith(
  key: Buffer,
  event: SignedEvent,
  before: { seq: number; mac: string },
): string | undefined {
  if (event.seq <= before.seq) return 'This event is out of place: it was inserted or moved.';
  if (event.seq > before.seq + 1)
    return `${event.seq - before.seq - 1} event(s) before this one were removed.`;
  if (event.mac !== macOf(key, linkAfter(key, event.chain_id, before.seq, before.mac), event)) {
    return 'This event was edited, inserted or moved, or follows one that was removed.';
  }
  const countIsGenuine =
    event.fold_key === null
      ? event.fold_count === null && event.fold_seal === null
      : event.fold_seal === foldSealOf(key, event.id, event.fold_count);
  return countIsGenuine ? undefined : 'The count of this event was edited.';
}

/** Checks each stored event of a chain against the one before, oldest first, in flat memory. */
export async function* walkChain(trx: Trx, key: Buffer, chain: Row<'audit_chains'>): AsyncGenerator<Step> {
  let before = { seq: chain.pruned_seq, mac: chain.pruned_mac };
  let page: SignedEvent[] = [];
  do {
    const after = page.at(-1)?.seq;
    page = await trx
      .selectFrom('audit_events')
      .select([
        'chain_id',
        'seq',
        'id',
        'action',
        'channel',
        'actor_user_id',
        'api_token_id',
        'secret_id',
        'ip',
      ])
      .select(['user_agent', 'created_at', 'mac', 'fold_key', 'fold_count', 'fold_seal'])
      .select(sql<string>`details::text`.as('details'))
      .where('chain_id', '=', chain.id)
      .$if(after !== undefined, (query) => query.where('seq', '>', after ?? 0))
      .orderBy('seq')
      .limit(PAGE)
      .execute();
    for (const event of page) {
      yield { event, problem: problemWith(key, event, before) };
      if (event.seq > before.seq) before = event;
    }
  } while (page.length === PAGE);
}
