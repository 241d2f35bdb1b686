import pg from 'pg';
import { createBatcher } from './batch.ts';
import type { Statement, Value } from './json-query.ts';

/** Finds at most one row for a key. */
export interface Lookup<Found> {
  name: string;
  select: string;
  /** Carries the row's type; never set. */
  found?: Found;
}

/** Lookups made at once, of any kind, share a round trip. Those for one key share the row, and must not change it. */
export type Finder = <Found extends object>(lookup: Lookup<Found>, key: string) => Promise<Found | undefined>;

interface Question {
  lookup: Lookup<unknown>;
  key: string;
}

type JsonRow = Record<string, unknown>;
type Answer = [name: string, key: string, row: JsonRow];

/** Makes a lookup from a `select` that refers to one key as `wanted.key`. Columns that end in `_at` must be times. */
export function lookup<Found>(name: string, select: string): Lookup<Found> {
  return { name, select };
}

/** Takes, for each lookup, a JSON array of keys or else just one key, which PostgreSQL answers with less work. */
function combined(lookups: Lookup<unknown>[], takesArrays: boolean): Statement {
  const parts = lookups.map(({ name, select }, index) => {
    const source = takesArrays
      ? `json_array_elements_text($${index + 1}) as wanted (key), lateral (${select} limit 1)`
      : `(select $${index + 1}::text) as wanted (key), lateral (${select})`;
    return `select json_build_array('${name}', wanted.key, found) from ${source} as found`;
  });
  const name = lookups.map(({ name }) => name).join('+');
  return { name: takesArrays ? `${name}[]` : name, text: parts.join(' union all ') };
}

const ORDINARY_TIME = /^\d{4}-[\d-]+T[\d:.]+[+-]\d\d:\d\d$/;
const parseAnyTime = pg.types.getTypeParser(pg.types.builtins.TIMESTAMPTZ) as (text: string) => Date;

/** Reads a time as PostgreSQL writes it in JSON. `new Date` cannot read the offsets, with seconds, of before 1900. */
export function parseTime(text: string): Date {
  return ORDINARY_TIME.test(text) ? new Date(text) : parseAnyTime(text.replace('T', ' '));
}

function withDates(row: JsonRow): JsonRow {
  for (const column in row) {
    const value = row[column];
    if (typeof value === 'string' && column.endsWith('_at')) row[column] = parseTime(value);
  }
  return row;
}

export function createFinder(run: (statement: Statement, values: Value[]) => Promise<Answer[]>): Finder {
  const findTogether = createBatcher<Question, object | undefined>(async (questions) => {
    const lookups = [...new Set(questions.map(({ lookup }) => lookup))].sort((a, b) =>
      a.name < b.name ? -1 : 1,
    );
    const takesArrays = questions.length > lookups.length;
    const values = lookups.map((asked) => {
      const keys = questions.filter(({ lookup }) => lookup === asked).map(({ key }) => key);
      return takesArrays ? JSON.stringify([...new Set(keys)]) : (keys[0] ?? null);
    });
    const answers = await run(combined(lookups, takesArrays), values);
    const found = new Map(answers.map(([name, key, row]) => [`${name}:${key}`, withDates(row)]));
    return questions.map(({ lookup, key }) => found.get(`${lookup.name}:${key}`));
  });

  return <Found extends object>(lookup: Lookup<Found>, key: string) =>
    findTogether({ lookup, key }) as Promise<Found | undefined>;
}
