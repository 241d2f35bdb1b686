import { sql } from 'kysely';
import { GRANTABLE_SCOPES } from '../../contract/connections.ts';
import type { ReachCount, ReachInput } from '../../contract/oauth.ts';
import type { Caller } from '../../core/caller.ts';
import type { Core } from '../../core/core.ts';
import { requireSession, visibleTo } from '../../core/policy.ts';
import { restrictionsOf } from '../tokens/api-tokens.ts';

/** How many secrets a token would reach today, by the policy that will hold it. */
export function countReach({ db }: Core, caller: Caller, input: ReachInput): Promise<ReachCount> {
  requireSession(caller);
  const restrictions = restrictionsOf(input);
  const token = { id: '', name: '', kind: null, expiresAt: null, requestsPerMinute: null, restrictions };
  const reached = visibleTo({
    ...caller,
    token: { ...token, kind: input.kind },
    channel: input.kind === 'mcp' ? 'mcp' : 'rest',
    scopes: GRANTABLE_SCOPES[input.kind],
  });
  return db
    .selectFrom('secrets')
    .select([
      sql<number>`(count(*) filter (where ${reached}))::int`.as('reached'),
      sql<number>`(count(*) filter (where ${reached} and bindings::text <> '[]'))::int`.as('bound'),
      sql<number>`(count(*) filter (where not ${reached} and not archived))::int`.as('closed'),
    ])
    .where(visibleTo({ ...caller, token }))
    .executeTakeFirstOrThrow();
}
