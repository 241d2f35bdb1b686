import { pruneEvents } from '../../audit/prune.ts';
import { verifyAllChains } from '../../audit/verify.ts';
import { withCore } from './with-core.ts';

export async function verifyAudit(): Promise<void> {
  await withCore(async (core) => {
    const totals = { chains: 0, events: 0, broken: 0 };
    for await (const { owner, report } of verifyAllChains(core)) {
      totals.chains += 1;
      totals.events += report.events;
      if (report.ok) continue;
      totals.broken += 1;
      console.log(`The audit chain of ${owner.replace(/\p{Cc}/gu, ' ')} is broken:`);
      for (const { position, event_id, message } of report.problems)
        console.log(`  at ${position}${event_id ? ` (event ${event_id})` : ''}: ${message}`);
    }
    const checked = `${totals.events} events in ${totals.chains} chains`;
    console.log(
      totals.broken === 0
        ? `The audit log is intact: ${checked}.`
        : `Checked ${checked}; ${totals.broken} broken.`,
    );
    if (totals.broken > 0) process.exitCode = 1;
  });
}

export async function pruneAudit(): Promise<void> {
  console.log(`Removed ${await withCore(pruneEvents)} events older than a year.`);
}
