import { sql, type RawBuilder, type SqlBool } from 'kysely';
import { invalid } from '../contract/errors.ts';
import { LIMITS } from '../contract/limits.ts';
import type { Page } from '../contract/primitives.ts';
import type { ListSecretsQuery, Secret } from '../contract/secrets.ts';
import { foldForSearch } from '../contract/text.ts';
import type { AccessFilter, SortKey } from '../contract/vocabulary.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { fitsCounts, requireScope, searchAccess, visibleTo } from '../core/policy.ts';
import { containing } from '../db/paging.ts';
import type { StoredField } from '../db/tables.ts';
import { filteredPage, unfilteredPage, type Listing } from './search/find-page.ts';
import { SECRET_COLUMNS, type SecretRow } from './access/find-secret.ts';
import { presentSecret } from './rows/present.ts';
import { SECTION_BREAK, titleKeyOf } from './search/search-text.ts';

type Condition = RawBuilder<SqlBool>;
type Listed = SecretRow & { fields: StoredField[] };

const all = (conditions: Condition[]): Condition => sql`(${sql.join(conditions, sql` and `)})`;

const SORT_COLUMNS: Record<SortKey, string[]> = {
  title: ['title_key'],
  category: ['lower(category)', 'title_key'],
  status: ['status', 'title_key'],
  created_at: ['created_at'],
  updated_at: ['updated_at'],
};

const BY_ACCESS: Record<AccessFilter, Condition> = {
  agents: sql`allow_mcp`,
  agents_reveal: sql`allow_mcp and agent_reveal = 'allow' and sealed_lock is null`,
  no_agents: sql`not allow_mcp`,
  no_rest_api: sql`not allow_rest_api`,
  no_ui: sql`not allow_ui`,
};

const HAS_TRIGRAM = /[\p{L}\p{N}]{3}/u;

function wordsOf(q = ''): string[] {
  const words = [...new Set(foldForSearch(q).split(/\s+/).filter(Boolean))];
  if (words.length > LIMITS.queryWords) throw invalid('q', `must be at most ${LIMITS.queryWords} words`);
  return words;
}

function matching(caller: Caller, words: string[]): Condition[] {
  if (words.length === 0) return [];
  const occurIn = (text: RawBuilder<unknown>): Condition =>
    all(words.map((word) => sql`${text} like ${containing(word)}`));
  const anywhere = occurIn(sql`search_text`);
  const access = searchAccess(caller);
  if (!access) return [anywhere];
  const section = (number: number): RawBuilder<string> =>
    sql`split_part(search_text, ${SECTION_BREAK}, ${sql.lit(number)})`;
  const open = access.otherwise === 1 ? section(1) : sql`(${section(1)} || ' ' || ${section(2)})`;
  // A `case` hides the second test from the planner, whose estimate then stays that of the first.
  return [anywhere, sql`coalesce(case when ${access.whole} then true else ${occurIn(open)} end, false)`];
}

/** The filters that `secret_counts` cannot answer. */
function narrowing(caller: Caller, query: ListSecretsQuery, words: string[]): Condition[] {
  const conditions = matching(caller, words);
  if (query.title) conditions.push(sql`title_key = ${titleKeyOf(query.title)} and title = ${query.title}`);
  if (query.category) conditions.push(sql`category = ${query.category}`);
  if (query.tag) conditions.push(sql`tags @> ${[query.tag]}::text[]`);
  if (query.access) conditions.push(BY_ACCESS[query.access]);
  if (query.import_id) conditions.push(sql`import_id = ${query.import_id}`);
  if (query.expires_before) conditions.push(sql`expires_at < ${new Date(query.expires_before)}`);
  return conditions;
}

function orderOf(
  { vaultId }: Caller,
  { sort = '-updated_at', archived }: ListSecretsQuery,
): Pick<Listing, 'order' | 'indexed'> {
  const key = sort.replace('-', '') as SortKey;
  const direction = sort.startsWith('-') ? 'desc' : 'asc';
  const inVault: Condition = sql`vault_id = ${vaultId}`;
  return {
    order: sql.raw([...SORT_COLUMNS[key], 'id'].map((column) => `${column} ${direction}`).join(', ')),
    indexed: key === 'updated_at' ? all([inVault, sql`archived = ${archived}`]) : inVault,
  };
}

/** One for each word in the title, and one more if the words are the title. */
function rankByTitle(words: string[]): Pick<Listing, 'rank' | 'ranked'> {
  const inTitle = words.map((word) => sql`title_key like ${containing(word)}`);
  const points = [sql`title_key = ${words.join(' ')}`, ...inTitle].map((test) => sql`(${test})::int`);
  // For one word, planning the lookup costs what it saves.
  const isWorthALookup = words.length > 1 && words.every((word) => HAS_TRIGRAM.test(word));
  return {
    rank: sql`(${sql.join(points, sql` + `)})`,
    ranked: isWorthALookup ? sql`(${sql.join(inTitle, sql` or `)})` : undefined,
  };
}

/** Never decrypts, and is not audited. */
export async function listSecrets(
  { db }: Core,
  caller: Caller,
  query: ListSecretsQuery,
): Promise<Page<Secret>> {
  requireScope(caller, 'read');
  const { offset, limit } = query;
  const words = wordsOf(query.q);
  const narrow = narrowing(caller, query, words);
  const broad: Condition[] = [visibleTo(caller), sql`archived = ${query.archived}`];
  if (query.status) broad.push(sql`status = ${query.status}`);
  const ranking = query.sort || words.length === 0 ? {} : rankByTitle(words);
  const listing = { where: all([...broad, ...narrow]), ...orderOf(caller, query), ...ranking, offset, limit };
  const isFiltered = narrow.length > 0 || !fitsCounts(caller);

  // An empty page still gives one row, for its total.
  const { rows } = await sql<(Listed | { id: null }) & { total: number }>`
    with page as materialized (${isFiltered ? filteredPage(listing) : unfilteredPage(listing)})
    select ${sql.raw(SECRET_COLUMNS.join(', '))}, page.total,
      coalesce(outline, (select fields from secret_versions where id = version_id)) as fields
    from page
    left join unnest(page.ids) with ordinality as found (id, place) on true
    left join secrets on secrets.id = found.id
    order by found.place`.execute(db);
  return {
    items: rows.flatMap((row) => (row.id === null ? [] : [presentSecret(caller, row)])),
    total: rows[0]?.total ?? 0,
    offset,
    limit,
  };
}
