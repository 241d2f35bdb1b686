// The SQL that picks one page of a list. Each query gives one row: the page's `ids` in order, and the `total`.
import { sql, type RawBuilder, type SqlBool } from 'kysely';
import type { PageQuery } from '../../contract/primitives.ts';
import { holdsAll, holdsEach, inOrderOf } from './match-words.ts';

export interface Ranking {
  /** From 0 up. Higher ranks come first, and the listing's `order` holds within a rank. */
  rank: RawBuilder<number>;
  /** `isAbove` holds where `rank` is above `bar`, and an index can find those rows. */
  lookup: { bar: number; isAbove: RawBuilder<SqlBool> };
}

export interface Listing extends PageQuery {
  where: RawBuilder<SqlBool>;
  /** Folded. Each must occur in the search text. */
  words: string[];
  /** The order of an index, with no ties. */
  order: RawBuilder<unknown>;
  /** The part of `where` that this index answers by itself. */
  indexed: RawBuilder<SqlBool>;
  ranking?: Ranking | undefined;
}

/** Matches that are rarer than one in this many rows are few enough to sort. */
const HEAD_ROWS_PER_MATCH = 5;
/** A longer head would cost more than the sort that it saves. */
const MAX_HEAD_ROWS = 2000;
/** With a plain constant as the rank, PostgreSQL would sort every match ahead of the aggregate's filter. */
const UNRANKED: Ranking = { rank: sql`(select 0)`, lookup: { bar: 0, isAbove: sql`false` } };

/** For a `where` that `secret_counts` can answer, which needs no pass over the vault. */
export function unfilteredPage({ where, order, offset, limit }: Listing): RawBuilder<unknown> {
  return sql`select
    array(select id from secrets where ${where} order by ${order} offset ${offset} limit ${limit}) as ids,
    (select coalesce(sum(count), 0)::bigint from secret_counts where ${where}) as total`;
}

/**
 * Words that are in most secrets tend to stand in the same order in them. Gives a pattern with the order in one match,
 * if that finds most of the head, and else no row.
 */
function usualOrder(words: string[], headRows: number): RawBuilder<string> {
  const half = Math.floor(headRows / 2);
  return sql`
    select pattern
    from (select ${inOrderOf(sql`search_text`, words)} from head where place = ${half} limit 1) as sample (pattern)
    where (select count(*) from head where search_text like pattern) > ${half}`;
}

/**
 * Counts every match in one pass, but sorts only those that can be on the page. If the head of the index holds enough
 * matches to reach the page's end, the last of these sets a bar, and a match further on needs a higher rank to get in.
 * Where a lookup finds those, the pass has nothing to do but count. Only one of the two passes below ever runs.
 */
export function filteredPage(listing: Listing): RawBuilder<unknown> {
  const { where, words, order, indexed, offset, limit } = listing;
  const { rank, lookup } = listing.ranking ?? UNRANKED;
  const end = offset + limit;
  const headRows = end * HEAD_ROWS_PER_MATCH <= MAX_HEAD_ROWS ? end * HEAD_ROWS_PER_MATCH : 0;
  // `coalesce` spares the planner estimates that change nothing: it tries each `like` on a hundred sampled texts.
  const matches = sql`coalesce(${where} and ${holdsAll(sql`search_text`, words)}, false)`;
  const bar = sql`coalesce((select rank from head where place = ${end}), -1)`;
  const best = sql`order by ${rank} desc, ${order}`;
  const isLookedUp = sql`${bar} = ${sql.lit(lookup.bar)}`;
  const aboveBar = sql`case when ${isLookedUp}
    then array(select id from secrets where ${indexed} and ${lookup.isAbove} and ${matches} ${best} limit ${end})
    else array_agg(id ${best}) filter (where ${rank} > ${bar}) end`;
  const atBar = sql`array(select id from head where rank = ${bar} order by place)`;
  // The usual order is only a quicker way to some of the same matches.
  const hasOrder = words.length > 1;
  const inUsualOrder = hasOrder ? sql`search_text like (table usual_order)` : sql`false`;
  const plannedMatches = sql`${where} and (${inUsualOrder} or ${holdsEach(sql`search_text`, words)})`;
  return sql`
    with head as materialized (
      select id, rank, search_text, row_number() over (order by rank desc, ${order}) as place
      from (select *, ${rank} as rank from secrets where ${indexed} order by ${order} limit ${headRows}) as secrets
      where ${matches}
    )${hasOrder ? sql`, usual_order as (${usualOrder(words, headRows)})` : sql``}
    select (${aboveBar} || ${atBar})[${offset + 1}:${end}] as ids,
      case when ${isLookedUp} then (select count(*) from secrets where ${plannedMatches}) else count(*) end as total
    from secrets where not ${isLookedUp} and ${plannedMatches}`;
}
