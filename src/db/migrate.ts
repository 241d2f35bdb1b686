import { Migrator, sql, type Migration } from 'kysely';
import { OperatorError } from '../contract/errors.ts';
import type { Db } from './database.ts';
import { initial } from './migrations/0001-initial.ts';

const MIGRATIONS: Record<string, string> = {
  '0001-initial': initial,
};

async function appliedMigrations(db: Db): Promise<string[]> {
  if (!(await tableExists(db, 'kysely_migration'))) return [];
  const { rows } = await sql<{ name: string }>`select name from kysely_migration order by name`.execute(db);
  return rows.map((row) => row.name);
}

export async function tableExists(db: Db, name: string): Promise<boolean> {
  const { rows } = await sql<{ found: boolean }>`select to_regclass(${name}) is not null as found`.execute(
    db,
  );
  return rows[0]?.found ?? false;
}

export async function latestAppliedMigration(db: Db): Promise<string> {
  return (await appliedMigrations(db)).at(-1) ?? 'none';
}

/** Applies what is missing, all or nothing, and returns the names. Safe when several servers start together. */
export async function migrate(db: Db): Promise<string[]> {
  const applied = await appliedMigrations(db);
  if (applied.some((name) => !(name in MIGRATIONS))) {
    throw new OperatorError(
      'This database was last used by a newer gnexus-creds: upgrade this one to open it.',
    );
  }
  if (applied.length === Object.keys(MIGRATIONS).length) return [];

  const migrations = Object.entries(MIGRATIONS).map(([name, script]): [string, Migration] => [
    name,
    { up: async (target) => void (await sql.raw(script).execute(target)) },
  ]);
  // The migrator creates its own tables before it locks, so the whole run goes under a lock of ours.
  return db.connection().execute(async (connection) => {
    await sql`begin; select pg_advisory_xact_lock(hashtext('gnexus-creds migration'))`.execute(connection);
    const provider = { getMigrations: async () => Object.fromEntries(migrations) };
    const migrator = new Migrator({ db: connection, provider, disableTransactions: true });
    const { error, results = [] } = await migrator.migrateToLatest();
    await (error ? sql`rollback` : sql`commit`).execute(connection);
    if (error) {
      throw new OperatorError(
        `The database could not be migrated: ${error instanceof Error ? error.message : error}.`,
      );
    }
    return results.map((result) => result.migrationName);
  });
}
