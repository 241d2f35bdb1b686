import { sql, type SelectQueryBuilder } from 'kysely';
import type { AuditEvent, AuditQuery } from '../contract/audit.ts';
import type { Page } from '../contract/primitives.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { requireAccountPower, secretNotFound } from '../core/policy.ts';
import type { Db } from '../db/database.ts';
import { readPage } from '../db/paging.ts';
import type { Row, Tables } from '../db/tables.ts';

export type EventQuery = SelectQueryBuilder<Tables, 'audit_events', Row<'audit_events'>>;

export function presentEvent(row: Row<'audit_events'>): AuditEvent {
  return {
    id: row.id,
    action: row.action,
    channel: row.channel,
    actor_user_id: row.actor_user_id,
    api_token_id: row.api_token_id,
    secret_id: row.secret_id,
    ip: row.ip,
    user_agent: row.user_agent,
    details: row.fold_count === null ? row.details : { ...row.details, count: row.fold_count },
    created_at: row.created_at.toISOString(),
  };
}

function lastMomentOf(to: string): Date {
  return new Date(to.includes('T') ? to : `${to}T23:59:59.999Z`);
}

/** A chain's events, newest first. Checks no permission. */
export function eventsOn(
  db: Db,
  chainId: string,
  { action, channel, from, to }: Partial<AuditQuery>,
): EventQuery {
  let query = db
    .selectFrom('audit_events')
    .selectAll()
    .where('chain_id', '=', chainId)
    .orderBy('seq', 'desc');
  if (action) query = query.where(sql.ref('action'), '=', action);
  if (channel) query = query.where('channel', '=', channel);
  if (from) query = query.where('created_at', '>=', new Date(from));
  if (to) query = query.where('created_at', '<=', lastMomentOf(to));
  return query;
}

export async function listEvents({ db }: Core, caller: Caller, query: AuditQuery): Promise<Page<AuditEvent>> {
  requireAccountPower(caller);
  const events = eventsOn(db, caller.vaultId, query);
  if (query.action || query.channel || query.from || query.to) return readPage(events, query, presentEvent);

  // Events are numbered without gaps, so neither the total nor a far page needs a scan.
  const { offset, limit } = query;
  const chain = await db
    .selectFrom('audit_chains')
    .selectAll()
    .where('id', '=', caller.vaultId)
    .executeTakeFirstOrThrow();
  const rows = await events
    .where('seq', '<=', chain.last_seq - offset)
    .limit(limit)
    .execute();
  return { items: rows.map(presentEvent), total: chain.last_seq - chain.pruned_seq, offset, limit };
}

/** Works for a deleted secret too, for as long as it has events. */
export async function listSecretEvents(
  { db }: Core,
  caller: Caller,
  secretId: string,
  query: AuditQuery,
): Promise<Page<AuditEvent>> {
  requireAccountPower(caller);
  const page = await readPage(
    eventsOn(db, caller.vaultId, query).where('secret_id', '=', secretId),
    query,
    presentEvent,
  );
  const isKnown =
    page.total > 0 ||
    (await eventsOn(db, caller.vaultId, {}).where('secret_id', '=', secretId).limit(1).executeTakeFirst()) ||
    (await db
      .selectFrom('secrets')
      .select('id')
      .where('id', '=', secretId)
      .where('vault_id', '=', caller.vaultId)
      .executeTakeFirst());
  if (!isKnown) throw secretNotFound();
  return page;
}
