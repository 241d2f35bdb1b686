import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { sql } from 'kysely';
import { OperatorError } from '../../contract/errors.ts';
import type { Db, Trx } from '../database.ts';
import { knownMigrations } from '../migrate.ts';
import { BACKED_UP_TABLES, columnsOf, FORMAT, type Header } from './format.ts';

/** How many rows each table had. */
export type RowCounts = Record<string, number>;

async function readHeader(trx: Trx): Promise<Header> {
  const migration = (await knownMigrations(trx)).at(-1);
  const keyring = migration && (await trx.selectFrom('keyring').select('wrapping_key_id').executeTakeFirst());
  if (!migration || !keyring)
    throw new OperatorError('This database is empty: run the backup with the server’s environment.');
  return {
    format: FORMAT,
    version: 1,
    created_at: new Date().toISOString(),
    migration,
    key_id: keyring.wrapping_key_id,
  };
}

async function* linesOf(trx: Trx, header: Header, counts: RowCounts): AsyncGenerator<string> {
  const line = (value: unknown): string => `${JSON.stringify(value)}\n`;
  yield line(header);
  for (const { table, rowsPerRead } of BACKED_UP_TABLES) {
    const columns = (await columnsOf(trx, table)).map(({ name }) => name);
    if (columns.length === 0) continue;
    yield line({ table, columns });
    const asText = sql.join(columns.map((name) => sql`${sql.id(name)}::text`));
    await sql`declare backup no scroll cursor for select array_to_json(array[${asText}])::text as row from ${sql.id(table)}`.execute(
      trx,
    );
    for (let more = true; more;) {
      const { rows } = await sql<{ row: string }>`fetch ${sql.lit(rowsPerRead)} from backup`.execute(trx);
      counts[table] = (counts[table] ?? 0) + rows.length;
      more = rows.length === rowsPerRead;
      yield rows.map(({ row }) => `${row}\n`).join('');
    }
    await sql`close backup`.execute(trx);
  }
  yield line({ rows: Object.values(counts).reduce((sum, count) => sum + count, 0) });
}

/** Reads one snapshot, so servers can go on writing. Needs no master key, and migrates nothing. */
export function writeBackup(db: Db, target: Writable): Promise<RowCounts> {
  return db
    .transaction()
    .setIsolationLevel('repeatable read')
    .setAccessMode('read only')
    .execute(async (trx) => {
      await sql`set local datestyle = 'ISO'; set local timezone = 'UTC'`.execute(trx);
      const counts: RowCounts = {};
      await pipeline(linesOf(trx, await readHeader(trx), counts), createGzip(), target);
      return counts;
    });
}
