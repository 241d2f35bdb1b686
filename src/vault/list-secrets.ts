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
import { filteredPage, unfilteredPage, type Listing, type Ranking } from './search/find-page.ts';
import { holdsAll, holdsAny } from './search/match-words.ts';
import { PRESENTED_COLUMNS, presentSecret, type Presentable } from './rows/present.ts';
import { SECTION_BREAK, titleKeyOf } from './search/search-text.ts';

type Condition = RawBuilder<SqlBool>;
type Listed = Presentable & { fields: StoredField[] };

const LISTED_COLUMNS = sql.raw(PRESENTED_COLUMNS.join(', '));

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

/** A word must not be found in a section of the search text that is closed to the caller. */
function inOpenSections(caller: Caller, words: string[]): Condition[] {
  const access = searchAccess(caller);
  if (!access || words.length === 0) return [];
  const section = (number: number): RawBuilder<string> =>
    sql`split_part(search_text, ${SECTION_BREAK}, ${sql.lit(number)})`;
  const open = access.otherwise === 1 ? section(1) : sql`(${section(1)} || ' ' || ${section(2)})`;
  // A `case` hides this test from the planner, whose estimate then stays that of the whole text.
  return [sql`coalesce(case when ${access.whole} then true else ${holdsAll(open, words)} end, false)`];
}

/** The filters that `secret_counts` cannot answer, besides the words themselves. */
function narrowing(caller: Caller, query: ListSecretsQuery, words: string[]): Condition[] {
  const conditions = inOpenSections(caller, words);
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
function rankByTitle(words: string[]): Ranking {
  const isTitle: Condition = sql`title_key = ${words.join(' ')}`;
  const inTitle = words.map((word) => sql`title_key like ${containing(word)}`);
  const points = [isTitle, ...inTitle].map((test) => sql`(${test})::int`);
  // Most titles lack a word, and most have a letter.
  const lookup = words.every((word) => HAS_TRIGRAM.test(word))
    ? { bar: 0, isAbove: holdsAny(sql`title_key`, words) }
    : { bar: words.length, isAbove: isTitle };
  return { rank: sql`(${sql.join(points, sql` + `)})`, lookup };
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
  const ranking = query.sort || words.length === 0 ? undefined : rankByTitle(words);
  const listing = {
    where: all([...broad, ...narrow]),
    words,
    ...orderOf(caller, query),
    ranking,
    offset,
    limit,
  };
  const isFiltered = words.length > 0 || narrow.length > 0 || !fitsCounts(caller);

  // An empty page still gives one row, for its total. Rows come in the array's order, so they are sent without a sort.
  const { rows } = await sql<(Listed | { id: null }) & { total: number }>`
    with page as materialized (${isFiltered ? filteredPage(listing) : unfilteredPage(listing)})
    select ${LISTED_COLUMNS}, (select total from page),
      coalesce(outline, (select fields from secret_versions where id = version_id)) as fields
    from unnest((select coalesce(nullif(ids, '{}'), '{null}') from page)) with ordinality as found (id, place)
    left join secrets on secrets.id = found.id
    order by found.place`.execute(db);
  return {
    items: rows.flatMap((row) => (row.id === null ? [] : [presentSecret(caller, row)])),
    total: rows[0]?.total ?? 0,
    offset,
    limit,
  };
}
