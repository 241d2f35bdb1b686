import { sql } from 'kysely';
import type { Db, Trx } from './database.ts';
import { isDeadlock } from './pool.ts';

const MAX_ATTEMPTS = 4;

/**
 * Runs `work` in a transaction, and again if PostgreSQL rolls it back to break a deadlock. Cascading deletes lock
 * rows in no fixed order, so that can happen. `work` must change nothing outside the database.
 */
export async function inTransaction<Result>(db: Db, work: (trx: Trx) => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await db.transaction().execute(work);
    } catch (error) {
      if (attempt === MAX_ATTEMPTS || !isDeadlock(error)) throw error;
    }
  }
}

/** Serialises, until the transaction ends, everything on any server that names the same subject. */
export async function lockSubject(trx: Trx, subject: string): Promise<void> {
  await sql`select pg_advisory_xact_lock(hashtextextended(${subject}, 0))`.execute(trx);
}
