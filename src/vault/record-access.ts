import type { Entry } from '../audit/chain.ts';
import { ApiError } from '../contract/errors.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { giveApprovalBack, spendApproval, type Ask } from './approval-gate.ts';

export interface Access<Value> {
  event: Entry;
  /** Given if the owner must have approved. Nothing is opened until the approval is spent. */
  ask: Ask | undefined;
  /** Runs while the event is being committed, so it must only compute. */
  open(): Value;
}

/** Returns what was opened once its event is committed, and never otherwise. A 429 gives the approval back. */
export async function recordAccess<Value>(
  core: Core,
  caller: Caller,
  { event, ask, open }: Access<Value>,
): Promise<Value> {
  const approvalId = ask && (await spendApproval(core, caller, ask));
  const entry = approvalId ? { ...event, details: { ...event.details, approval_id: approvalId } } : event;
  const committing = core.commitAccess(caller, entry);
  const opening = Promise.resolve().then(open);
  const [commit] = await Promise.allSettled([committing, opening]);
  if (commit.status === 'fulfilled') return opening;

  const error: unknown = commit.reason;
  if (approvalId && error instanceof ApiError && error.code === 'rate_limited')
    await giveApprovalBack(core, approvalId);
  throw error;
}
