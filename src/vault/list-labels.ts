// Categories, tags and suggestions. They count only the unarchived secrets that the caller sees.
import { sql, type SelectQueryBuilder } from 'kysely';
import type { Page } from '../contract/primitives.ts';
import type { LabelCount, LabelsQuery, Suggestions, SuggestionsQuery } from '../contract/secrets.ts';
import { foldForSearch } from '../contract/text.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { requireScope, visibleTo } from '../core/policy.ts';
import { containing } from '../db/paging.ts';
import type { Tables } from '../db/tables.ts';

export type LabelKind = 'categories' | 'tags';
type Label = LabelCount & { kind: LabelKind };

const STORED_AS = {
  categories: { column: 'category', names: 'category' },
  tags: { column: 'tags', names: 'unnest(tags)' },
} as const;

const RECENT_SECRETS_FOR_FIELD_NAMES = 100;

function seenBy({ db }: Core, caller: Caller): SelectQueryBuilder<Tables, 'secrets', object> {
  requireScope(caller, 'read');
  return db.selectFrom('secrets').where(visibleTo(caller)).where('archived', '=', false);
}

/** Secrets with the same labels are counted together first, so one pass serves every kind. */
async function countLabels(core: Core, caller: Caller, kinds: LabelKind[], q = ''): Promise<Label[]> {
  const columns = kinds.map((kind) => STORED_AS[kind].column);
  const wanted = foldForSearch(q.trim());
  const alike = seenBy(core, caller)
    // Labels are part of the search text, so its index rules most secrets out.
    .$if(wanted !== '', (seen) => seen.where('search_text', 'like', containing(wanted)))
    .select(columns)
    .select(sql`count(*)`.as('count'))
    .groupBy(columns);
  const sums = kinds.map(
    (kind) => sql`
      select ${sql.lit(kind)} as kind, name, sum(count::int) as count
      from (select ${sql.raw(STORED_AS[kind].names)} as name, count from alike) as label
      where name is not null group by name`,
  );
  const { rows } = await sql<Label>`with alike as ${alike} ${sql.join(sums, sql` union all `)}`.execute(
    core.db,
  );
  return rows
    .filter(({ name }) => foldForSearch(name).includes(wanted))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

export async function listLabels(
  core: Core,
  caller: Caller,
  kind: LabelKind,
  { q, offset, limit }: LabelsQuery,
): Promise<Page<LabelCount>> {
  const labels = await countLabels(core, caller, [kind], q);
  const items = labels.slice(offset, offset + limit).map(({ name, count }) => ({ name, count }));
  return { items, total: labels.length, offset, limit };
}

export async function suggest(
  core: Core,
  caller: Caller,
  { q = '', limit }: SuggestionsQuery,
): Promise<Suggestions> {
  const wanted = foldForSearch(q.trim());
  const first = (names: string[]): string[] => [...new Set(names)].slice(0, limit);
  const newest = seenBy(core, caller).orderBy('updated_at', 'desc');
  // With nothing to find, grouping is most of the work, and the two kinds are quicker side by side.
  const passes: LabelKind[][] = wanted === '' ? [['categories'], ['tags']] : [['categories', 'tags']];
  const [labels, titled, recent] = await Promise.all([
    Promise.all(passes.map((kinds) => countLabels(core, caller, kinds, q))).then((counted) => counted.flat()),
    newest
      .select('title')
      .where('title_key', 'like', containing(wanted))
      .limit(limit * 2)
      .execute(),
    core.db
      .selectFrom(newest.select(['version_id', 'outline']).limit(RECENT_SECRETS_FOR_FIELD_NAMES).as('recent'))
      .innerJoin('secret_versions', 'id', 'version_id')
      .select((eb) => eb.fn.coalesce('outline', 'fields').as('fields'))
      .execute(),
  ]);
  labels.sort((a, b) => b.count - a.count);
  const mostUsed = (kind: LabelKind): string[] =>
    first(labels.filter((label) => label.kind === kind).map((label) => label.name));
  const fieldNames = recent.flatMap(({ fields }) => fields.map((field) => field.name));
  const uses = new Map<string, number>();
  for (const name of fieldNames.sort()) uses.set(name, (uses.get(name) ?? 0) + 1);
  const byUse = [...uses].sort(([, a], [, b]) => b - a).map(([name]) => name);
  return {
    categories: mostUsed('categories'),
    tags: mostUsed('tags'),
    titles: first(titled.map((row) => row.title)),
    field_names: first(byUse.filter((name) => foldForSearch(name).includes(wanted))),
  };
}
