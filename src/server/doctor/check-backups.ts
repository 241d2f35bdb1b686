import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Cron } from 'croner';
import type { Core } from '../../core/core.ts';
import { backupState } from '../../db/backup/backup-state.ts';
import { checkBackup } from '../../db/backup/check-backup.ts';
import { ok, problem, warning, type Verdict } from './finding.ts';

/** A backup that is due may still be running, or waiting for a server that has just started. */
const GRACE_MS = 3_600_000;

/** Judges the schedule. A backup made by hand may be anywhere, and says nothing of whether the next one will come. */
export async function checkBackups({ db, config, keys }: Core): Promise<Verdict> {
  const { folder, cron } = config.backups;
  const { scheduled, last, failure, kept } = await backupState(db, config);
  const byHand = `Only a scheduled backup clears this. Until then, make one by hand: ${config.command} backup FILE`;
  if (!scheduled) {
    return warning(
      'This server makes no backups.',
      'Unless the database has its own, set GNEXUS_CREDS_BACKUP_DIR, and leave GNEXUS_CREDS_BACKUP_KEEP above 0.',
    );
  }
  if (failure)
    return problem(
      `The last scheduled backup failed. ${failure.message}`,
      'Fix that. The server tries again every 15 minutes.',
    );
  if (!last)
    return warning(
      'No scheduled backup has been made yet.',
      `Leave the server running for a minute. ${byHand}`,
    );

  const path = join(folder, last.file);
  const read = await checkBackup(createReadStream(path));
  if (!read)
    return problem(`The last scheduled backup, ${path}, is missing or damaged.`, `Check the disk. ${byHand}`);
  if (Number(new Cron(cron).nextRun(new Date(last.at)) ?? Infinity) + GRACE_MS < Date.now())
    return problem(
      `The last scheduled backup is from ${last.at}, and the next is overdue.`,
      `Start the server. ${byHand}`,
    );
  if (read.header.key_id !== keys.wrappingKey.id)
    return warning(
      'The last scheduled backup needs the master key from before the rotation.',
      `Keep that key. ${byHand}`,
    );
  return ok(`The last scheduled backup, of ${kept} kept, reads back: ${path}`);
}
