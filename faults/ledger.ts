// What clients were told, and its comparison with what the vault holds afterwards.
import assert from 'node:assert/strict';
import type { AuditEvent } from '../src/contract/audit.ts';
import type { ExportedSecret } from '../src/contract/transfer.ts';
import type { Api } from '../tests/support/api.ts';
import type { Vault } from '../tests/support/vault.ts';
import { check } from './report.ts';

interface Value {
  id: string;
  version: number;
  value: string;
}

export interface Ledger {
  writes: Value[];
  /** `reason` is unique, and names the reveal's event. */
  reveals: (Value & { reason: string })[];
  /** By secret id, true once acknowledged. */
  deletions: Map<string, boolean>;
  /** By the `source` of their secrets, true once acknowledged. */
  imports: Map<string, boolean>;
  revokedTokens: string[];
  /** How often each kind of failure was met. */
  failures: Map<string, number>;
}

export const IMPORT_SIZE = 20;

export const newLedger = (): Ledger => ({
  writes: [],
  reveals: [],
  deletions: new Map(),
  imports: new Map(),
  revokedTokens: [],
  failures: new Map(),
});

function assertNone(what: string, found: unknown[]): void {
  assert.ok(found.length === 0, `${found.length} ${what}, such as ${JSON.stringify(found[0])}`);
}

/** `expectedFailures` are the only ways in which a request may have failed. */
export async function checkLedger(
  vault: Vault,
  owner: Api,
  ledger: Ledger,
  expectedFailures: string[],
): Promise<void> {
  const { secrets, audit_events: events }: { secrets: ExportedSecret[]; audit_events: AuditEvent[] } =
    await owner.ok('POST', 'export', { include_audit: true });
  const byId = new Map(secrets.map((secret) => [secret.id, secret]));
  const isStored = ({ id, version, value }: Value): boolean => {
    const secret = byId.get(id);
    if (!secret) return ledger.deletions.has(id);
    const stored = [secret, ...(secret.versions ?? [])].find((one) => one.version_number === version);
    return stored?.fields[0]?.value === value;
  };

  await check('every acknowledged write is there', async () => {
    const { writes, deletions, revokedTokens } = ledger;
    assert.ok(writes.length > 0, 'Nothing was written.');
    assertNone(
      'writes were lost',
      writes.filter((write) => !isStored(write)),
    );
    assertNone(
      'deleted secrets came back',
      [...deletions].filter(([id, acknowledged]) => acknowledged && byId.has(id)),
    );
    for (const token of revokedTokens)
      assert.equal((await owner.get('secrets', { authorization: `Bearer ${token}` })).status, 401);
    return `${writes.length} values, ${deletions.size} deletions, ${revokedTokens.length} revocations`;
  });

  await check('nothing is half done: imports are whole, changes have events, totals add up', async () => {
    for (const [source, acknowledged] of ledger.imports) {
      const count = secrets.filter((secret) => secret.source === source).length;
      assert.ok(count === IMPORT_SIZE || (count === 0 && !acknowledged), `An import left ${count} secrets.`);
    }
    const recorded = new Map<unknown, number>();
    for (const { action, secret_id } of events) {
      if (action === 'secret.created' || action === 'secret.version_created')
        recorded.set(secret_id, (recorded.get(secret_id) ?? 0) + 1);
    }
    assertNone(
      'secrets have more or fewer events than versions',
      secrets.filter(({ id, source, version_number }) => !source && recorded.get(id) !== version_number),
    );
    assert.equal((await owner.ok('GET', 'secrets?limit=1')).total, secrets.length);
    return `${ledger.imports.size} imports`;
  });

  await check('every value that left has its event', async () => {
    const revealed = events.filter((event) => event.action === 'secret.revealed');
    const secretByReason = new Map(revealed.map((event) => [event.details.reason, event.secret_id]));
    assert.ok(ledger.reveals.length > 0, 'Nothing was revealed.');
    assertNone(
      'reveals have no event, or gave a value that is not stored',
      ledger.reveals.filter((reveal) => secretByReason.get(reveal.reason) !== reveal.id || !isStored(reveal)),
    );
    return `${ledger.reveals.length} reveals`;
  });

  await check('the audit chain verifies', async () => {
    const { code, stdout, stderr } = await vault.cli(['audit', 'verify']);
    assert.equal(code, 0, stdout + stderr);
    return `${events.length} events`;
  });

  const allowed = expectedFailures.map((kind) => `"${kind}"`).join(' or ');
  await check(allowed ? `requests fail only with ${allowed}` : 'no request fails', async () => {
    assertNone(
      'other kinds of failure',
      [...ledger.failures].filter(([kind]) => !expectedFailures.includes(kind)),
    );
    return [...ledger.failures].map(([kind, count]) => `${count} × ${kind}`).join(', ') || undefined;
  });
}
