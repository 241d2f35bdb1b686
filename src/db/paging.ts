import type { SelectQueryBuilder } from 'kysely';
import type { Page, PageQuery } from '../contract/primitives.ts';

export async function countRows<Schema, From extends keyof Schema>(
  query: SelectQueryBuilder<Schema, From, unknown>,
): Promise<number> {
  const counting = query.clearSelect().clearOrderBy() as SelectQueryBuilder<Schema, From, object>;
  const row = await counting.select((eb) => eb.fn.countAll().as('total')).executeTakeFirstOrThrow();
  return Number((row as { total: unknown }).total);
}

/** One page of an ordered query, with the total. */
export async function readPage<Schema, From extends keyof Schema, Found, Item>(
  query: SelectQueryBuilder<Schema, From, Found>,
  { offset, limit }: PageQuery,
  present: (row: Found) => Item,
): Promise<Page<Item>> {
  const rows = (await query.offset(offset).limit(limit).execute()) as Found[];
  const isLastPage = rows.length < limit && (rows.length > 0 || offset === 0);
  const total = isLastPage ? offset + rows.length : await countRows(query);
  return { items: rows.map(present), total, offset, limit };
}

/** A LIKE pattern that finds `text` anywhere, with `%`, `_` and `\` as ordinary characters. */
export function containing(text: string): string {
  return `%${text.replace(/[%_\\]/g, '\\$&')}%`;
}
