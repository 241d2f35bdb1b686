import { sql, type SqlBool } from 'kysely';
import { ApiError } from '../../contract/errors.ts';
import type { Page, PageQuery } from '../../contract/primitives.ts';
import type { ReachedSecret } from '../../contract/tokens.ts';
import type { Channel } from '../../contract/vocabulary.ts';
import type { Caller } from '../../core/caller.ts';
import type { Core } from '../../core/core.ts';
import {
  authoriseChange,
  authoriseReveal,
  canSee,
  requireOpenable,
  requireScope,
  useRuleFor,
  visibleTo,
} from '../../core/policy.ts';
import { readPage } from '../../db/paging.ts';
import type { Row } from '../../db/tables.ts';
import { SECRET_COLUMNS, type SecretRow } from '../../vault/access/find-secret.ts';
import { findToken } from './api-tokens.ts';

/** The token as a caller on each channel that takes it, the one with the looser rules first. */
function callersOf(owner: Caller, row: Row<'api_tokens'>): Caller[] {
  const { id, name, scopes, restrictions } = row;
  if (scopes.every((scope) => scope === 'mcp' || scope === 'admin')) return [];
  const kind = row.connection?.kind ?? null;
  const channels: Channel[] = kind === 'mcp' ? [] : ['rest'];
  if (scopes.includes('mcp')) channels.push('mcp');
  const token = { id, name, kind, restrictions, expiresAt: null, requestsPerMinute: null };
  return channels.map((channel) => ({ ...owner, channel, scopes, token }));
}

function unlessRefused<Rule extends string>(decide: () => Rule): Rule | 'never' {
  try {
    return decide();
  } catch (error) {
    if (error instanceof ApiError) return 'never';
    throw error;
  }
}

function powersOver(holder: Caller, secret: SecretRow & { use_paused: boolean }): ReachedSecret {
  return {
    id: secret.id,
    title: secret.title,
    archived: secret.archived,
    reveal: unlessRefused(() => (authoriseReveal(holder, secret).needsApproval ? 'ask' : 'allow')),
    use: unlessRefused(() => {
      requireScope(holder, 'use');
      requireOpenable(holder, secret);
      const isUsable = secret.bindings.length > 0 || secret.ssh_key !== null;
      return isUsable && !secret.use_paused ? useRuleFor(holder, secret) : 'never';
    }),
    write: unlessRefused(() => {
      requireScope(holder, 'write');
      return authoriseChange(holder, secret).needsApproval ? 'ask' : 'allow';
    }),
  };
}

/** Asks the policy that holds the token itself. A paused or expired token is shown what it would reach. */
export async function listReachedSecrets(
  core: Core,
  caller: Caller,
  id: string,
  page: PageQuery,
): Promise<Page<ReachedSecret>> {
  requireScope(caller, 'admin', 'read');
  const holders = callersOf(caller, await findToken(core, caller, id));
  const [first] = holders;
  if (!first) return { items: [], total: 0, ...page };
  const reached = core.db
    .selectFrom('secrets')
    .select(SECRET_COLUMNS)
    .select(
      sql<boolean>`exists (select from paused_uses where api_token_id = ${id} and secret_id = secrets.id)`.as(
        'use_paused',
      ),
    )
    .where(visibleTo(caller))
    .where(sql<SqlBool>`(${sql.join(holders.map(visibleTo), sql` or `)})`)
    .orderBy('title_key')
    .orderBy('secrets.id');
  return readPage(reached, page, (secret) =>
    powersOver(holders.find((holder) => canSee(holder, secret)) ?? first, secret),
  );
}
