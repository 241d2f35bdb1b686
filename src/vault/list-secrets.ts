import { sql, type RawBuilder, type SqlBool } from 'kysely';
import { invalid } from '../contract/errors.ts';
import { LIMITS } from '../contract/limits.ts';
import type { Page } from '../contract/primitives.ts';
import type { ListSecretsQuery, Secret } from '../contract/secrets.ts';
import { foldForSearch } from '../contract/text.ts';
import type { SortKey } from '../contract/vocabulary.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { requireScope, searchAccess, visibleTo } from '../core/policy.ts';
import { containing } from '../db/paging.ts';
import type { StoredField } from '../db/tables.ts';
import { SECRET_COLUMNS, type SecretRow } from './find-secret.ts';
import { presentSecret } from './present.ts';
import { SECTION_BREAK, titleKeyOf } from './search-text.ts';

type Condition = RawBuilder<SqlBool>;

const all = (conditions: Condition[]): Condition => sql`(${sql.join(conditions, sql` and `)})`;

const SORT_COLUMNS: Record<SortKey, string[]> = {
  title: ['title_key'],
  category: ['lower(category)', 'title_key'],
  status: ['status', 'title_key'],
  created_at: ['created_at'],
  updated_at: ['updated_at'],
};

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
  if (query.expires_before) conditions.push(sql`expires_at < ${new Date(query.expires_before)}`);
  return conditions;
}

function orderOf(sort: ListSecretsQuery['sort'], words: string[]): RawBuilder<unknown> {
  const chosen = sort ?? '-updated_at';
  const direction = chosen.startsWith('-') ? 'desc' : 'asc';
  const columns = [...SORT_COLUMNS[chosen.replace('-', '') as SortKey], 'id'];
  const order = sql.raw(columns.map((column) => `${column} ${direction}`).join(', '));
  if (sort || words.length === 0) return order;
  const inTitle = words.map((word) => sql`(title_key like ${containing(word)})::int`);
  return sql`(title_key = ${words.join(' ')})::int + ${sql.join(inTitle, sql` + `)} desc, ${order}`;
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
  const where = all([...broad, ...narrow]);

  // A narrowed list is counted in the pass that finds it; a broad one needs no pass at all.
  const isBroad = narrow.length === 0 && !caller.token?.restrictions;
  const countAll = isBroad
    ? sql`select coalesce(sum(count), 0)::bigint from secret_counts where ${where}`
    : sql`select count(*) from secrets where ${where}`;
  const { rows } = await sql<SecretRow & { fields: StoredField[]; total: number }>`
    select ${sql.raw(SECRET_COLUMNS.join(', '))}, coalesce(secrets.outline, version.fields) as fields, page.total
    from (
      select found.*, row_number() over () as place from (
        select id, ${isBroad ? sql`(${countAll})` : sql`count(*) over ()`} as total
        from secrets where ${where} order by ${orderOf(query.sort, words)} offset ${offset} limit ${limit}
      ) as found
    ) as page
    join secrets on secrets.id = page.id
    join secret_versions as version on version.id = secrets.version_id
    order by page.place`.execute(db);

  const isPastTheEnd = rows.length === 0 && offset > 0;
  const counted = isPastTheEnd
    ? (await sql<{ total: number }>`select (${countAll}) as total`.execute(db)).rows
    : rows;
  return {
    items: rows.map((row) => presentSecret(caller, row)),
    total: counted[0]?.total ?? 0,
    offset,
    limit,
  };
}
