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

const RECENT_SECRETS_FOR_FIELD_NAMES = 100;

function seenBy({ db }: Core, caller: Caller): SelectQueryBuilder<Tables, 'secrets', object> {
  requireScope(caller, 'read');
  return db.selectFrom('secrets').where(visibleTo(caller)).where('archived', '=', false);
}

async function countLabels(core: Core, caller: Caller, kind: LabelKind, q = ''): Promise<LabelCount[]> {
  const names = seenBy(core, caller).select(
    (kind === 'tags' ? sql<string>`unnest(tags)` : sql<string>`category`).as('name'),
  );
  const counts = await core.db
    .selectFrom(names.as('label'))
    .select((eb) => ['name', eb.fn.countAll<number>().as('count')])
    .where('name', 'is not', null)
    .groupBy('name')
    .execute();
  const wanted = foldForSearch(q.trim());
  return counts
    .filter(({ name }) => foldForSearch(name).includes(wanted))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

export async function listLabels(
  core: Core,
  caller: Caller,
  kind: LabelKind,
  { q, offset, limit }: LabelsQuery,
): Promise<Page<LabelCount>> {
  const labels = await countLabels(core, caller, kind, q);
  return { items: labels.slice(offset, offset + limit), total: labels.length, offset, limit };
}

export async function suggest(
  core: Core,
  caller: Caller,
  { q = '', limit }: SuggestionsQuery,
): Promise<Suggestions> {
  const wanted = foldForSearch(q.trim());
  const first = (names: string[]): string[] => [...new Set(names)].slice(0, limit);
  const mostUsed = async (kind: LabelKind): Promise<string[]> =>
    first(
      (await countLabels(core, caller, kind, q)).sort((a, b) => b.count - a.count).map((label) => label.name),
    );

  const newest = seenBy(core, caller).orderBy('updated_at', 'desc');
  const titled = await newest
    .select('title')
    .where('title_key', 'like', containing(wanted))
    .limit(limit * 2)
    .execute();
  const recent = await core.db
    .selectFrom(newest.select(['version_id', 'outline']).limit(RECENT_SECRETS_FOR_FIELD_NAMES).as('recent'))
    .innerJoin('secret_versions', 'id', 'version_id')
    .select((eb) => eb.fn.coalesce('outline', 'fields').as('fields'))
    .execute();
  const fieldNames = recent.flatMap(({ fields }) => fields.map((field) => field.name));
  return {
    categories: await mostUsed('categories'),
    tags: await mostUsed('tags'),
    titles: first(titled.map((row) => row.title)),
    field_names: first(fieldNames.filter((name) => foldForSearch(name).includes(wanted)).sort()),
  };
}
