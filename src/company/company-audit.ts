import { sql } from 'kysely';
import { eventsOn } from '../audit/list-events.ts';
import {
  COMPANY_FAILURES,
  type CompanyAction,
  type CompanyAuditEntry,
  type CompanyAuditQuery,
  type CompanyPage,
} from '../contract/company.ts';
import type { ErrorCode } from '../contract/errors.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { asCompanyMember } from '../core/policy.ts';
import { readPage } from '../db/paging.ts';
import { findBySlug, numberedPage, personIn } from './company-records.ts';

const UPDATES = sql`('secret.version_created', 'secret.metadata_updated', 'secret.passphrase_changed')`;

const COMPANY_ACTION = sql<CompanyAction>`case
  when action = 'secret.created' then 'create'
  when action = 'secret.deleted' then 'delete'
  when action = 'secret.revealed' then details ->> 'intent'
  when action = 'access.failed' then details ->> 'operation'
  else 'update' end`;

/** One update can write several events, side by side and with one timestamp. This log shows them as one. */
const IS_FIRST_OF_ITS_UPDATE = sql<boolean>`(action not in ${UPDATES} or not exists (
  select from audit_events as previous
  where previous.chain_id = audit_events.chain_id and previous.seq = audit_events.seq - 1
    and previous.secret_id = audit_events.secret_id and previous.created_at = audit_events.created_at
    and previous.action in ${UPDATES}))`;

/** Without a slug it covers the whole company, deleted secrets included. */
export async function listCompanyAudit(
  core: Core,
  caller: Caller,
  slug: string | undefined,
  query: CompanyAuditQuery,
): Promise<CompanyPage<CompanyAuditEntry>> {
  const member = asCompanyMember(caller, 'admin');
  const secret = slug === undefined ? undefined : await findBySlug(core, member, slug);
  const all = eventsOn(core.db, member.vaultId, { from: query.from, to: query.to })
    .select([COMPANY_ACTION.as('company_action'), personIn('audit_events.actor_user_id').as('person')])
    .where((eb) => (secret ? eb('secret_id', '=', secret.id) : eb.lit(true)))
    .where(IS_FIRST_OF_ITS_UPDATE);
  const events = query.action ? all.where(COMPANY_ACTION, '=', query.action) : all;
  return numberedPage(query, (page) =>
    readPage(events, page, (event) => ({
      id: event.id,
      action: event.company_action,
      slug: event.details.title ?? '',
      user: event.person,
      accessedAt: event.created_at.toISOString(),
      ipAddress: event.ip,
      userAgent: event.user_agent,
      success: event.action !== 'access.failed',
      errorMessage: event.details.code
        ? (COMPANY_FAILURES[event.details.code as ErrorCode] ?? event.details.code)
        : null,
      count: event.fold_count ?? 1,
    })),
  );
}
