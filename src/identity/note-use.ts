import type { ExpressLane } from '../db/express-lane.ts';
import type { Statement } from '../db/json-query.ts';
import { isLockTimeout } from '../db/pool.ts';

/**
 * A timestamp is not worth waiting for, so it gives up on a locked row long before PostgreSQL would look for a
 * deadlock. `skip locked` would not do: it still waits for the newer version of a row that a foreign key holds.
 */
function noting(table: string, column: string): Statement {
  return {
    name: `note use of ${table}`,
    text: `
      with credential as (
        update ${table} set ${column} = $2
        where id = $1 and coalesce(${column} < $3, true) and set_config('lock_timeout', '100ms', true) is not null
        returning user_id
      )
      update users set last_seen_at = $2 where id = (select user_id from credential)`,
  };
}

const STATEMENTS = {
  token: noting('api_tokens', 'last_used_at'),
  session: noting('login_sessions', 'last_seen_at'),
};

interface Use {
  id: string;
  lastNoted: Date | null;
  everyMs: number;
}

/** Stores when a credential and its user were last seen, at most once in `everyMs`. */
export async function noteUse(
  express: ExpressLane,
  kind: keyof typeof STATEMENTS,
  { id, lastNoted, everyMs }: Use,
): Promise<void> {
  const now = Date.now();
  if (now - Number(lastNoted) <= everyMs) return;
  const times = [now, now - everyMs].map((time) => new Date(time).toISOString());
  await express.run(STATEMENTS[kind], [id, ...times]).catch((error: unknown) => {
    if (!isLockTimeout(error)) throw error;
  });
}
