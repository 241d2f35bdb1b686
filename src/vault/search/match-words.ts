// The SQL that tests a text for the words of a search.
import { sql, type RawBuilder, type SqlBool } from 'kysely';
import { containing } from '../../db/paging.ts';

type Text = RawBuilder<unknown>;

const patternsOf = (words: string[]): RawBuilder<string[]> => sql`${words.map(containing)}::text[]`;

/** Quick to plan, but no index can answer it. */
export const holdsAll = (text: Text, words: string[]): RawBuilder<SqlBool> =>
  words.length > 0 ? sql`${text} like all(${patternsOf(words)})` : sql`true`;

/** `holdsAll` in the form that a trigram index can answer. */
export const holdsEach = (text: Text, words: string[]): RawBuilder<SqlBool> =>
  sql`(${sql.join([sql`true`, ...words.map((word) => sql`${text} like ${containing(word)}`)], sql` and `)})`;

export const holdsAny = (text: Text, words: string[]): RawBuilder<SqlBool> =>
  sql`${text} like any(${patternsOf(words)})`;

/**
 * One `like` pattern for all the words, in the order that they have in `text`. It reads a text once, not once for each
 * word. What it finds holds every word, but it misses a text that has them in another order.
 */
export const inOrderOf = (text: Text, words: string[]): RawBuilder<string> => sql`(
  select string_agg(part, '' order by strpos(${text}, word))
  from unnest(${words}::text[], ${patternsOf(words)}) as wanted (word, part))`;
