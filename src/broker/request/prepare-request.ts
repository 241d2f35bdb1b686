import type { Ask } from '../../approvals/spend-approval.ts';
import { auditedRequest } from '../../audit/audited-request.ts';
import type { AskedRequest } from '../../contract/agents.ts';
import { LIMITS } from '../../contract/limits.ts';
import type { Caller } from '../../core/caller.ts';
import type { Core } from '../../core/core.ts';
import type { Meter } from '../../core/meter.ts';
import { useRuleFor } from '../../core/policy.ts';
import { keysFor } from '../../vault/access/passphrase-gate.ts';
import { recordAccess } from '../../vault/access/record-access.ts';
import { openFields } from '../../vault/values/field-sealing.ts';
import { bytesToSign } from '../inject/aws-payload.ts';
import { injectCredential, type Injected } from '../inject/inject-credential.ts';
import { needlesFor, type Needles } from '../scrub/forms.ts';
import type { Admitted } from './admit-request.ts';
import { effectOf, type Effect } from './effect.ts';
import { requireAllowedPush, type Push } from './git.ts';
import { guessGuard, type GuessGuard } from './guess-guard.ts';
import type { Target } from './match-binding.ts';
import { wholeBody, type Peeked, type RequestBody } from './request-body.ts';

export interface Call extends Target {
  headers: Record<string, string>;
  body: RequestBody | undefined;
  passphrase?: string;
  reason?: string;
  meter?: Meter;
}

const LISTED_REFS = 20;
/** These differ each time a program repeats one and the same request. */
const VOLATILE_HEADER =
  /^(authorization|user-agent|baggage|(x-(amz|ms)-)?date|traceparent|tracestate|sentry-trace|x-amzn-trace-id|x-stainless-retry-count|(x-(ms-client-)?)?request-id|amz-sdk-(invocation-id|request)|idempotency-key)$/;

/** Nothing is read ahead of a long body unless a rule needs it, so that it streams from its first byte. */
function bytesToJudge({ match }: Admitted, call: Call, needsHead: boolean): number {
  const isSmall = (call.body?.length ?? Infinity) <= LIMITS.gatewayHeadBytes;
  return Math.max(
    needsHead || isSmall ? LIMITS.gatewayHeadBytes : 0,
    bytesToSign(match.binding.inject, call.headers),
  );
}

function askToUse({ secret, fields }: Admitted, call: Call, request: AskedRequest, { head }: Peeked): Ask {
  const headers = Object.entries(call.headers).filter(([name]) => !VOLATILE_HEADER.test(name));
  const outline = JSON.stringify([request, headers.sort(), call.body?.length]);
  const identity = [outline, head.subarray(0, LIMITS.gatewayHeadBytes)];
  return {
    kind: 'use',
    secret,
    fields,
    oldVersion: null,
    reason: call.reason,
    exactly: { subject: { request }, identity },
  };
}

export interface Prepared extends Injected {
  guard: GuessGuard | undefined;
  /** Of `credentials`. */
  needles: Needles;
}

/**
 * Judge, record, add the credential: the one way from an admitted request to one that can be sent.
 * `beforeRecording` runs once the body has been waited for.
 */
export async function prepareRequest(
  core: Core,
  caller: Caller,
  admitted: Admitted,
  call: Call,
  beforeRecording?: () => Promise<void>,
): Promise<Prepared> {
  const { secret, match, fields } = admitted;
  const { method, headers, body, reason, via, meter } = call;
  const { branches } = match.binding;
  const rule = useRuleFor(caller, secret);
  const keys = await keysFor(core, caller, secret, call.passphrase);
  const opened = openFields(keys, secret, fields);
  const guard = guessGuard(core, caller, admitted, opened);

  const hasRules = rule !== 'allow' || Boolean(branches);
  const peeked = await (body ?? wholeBody(Buffer.alloc(0))).peek(
    bytesToJudge(admitted, call, hasRules || guard?.isGuessable === true),
  );
  await beforeRecording?.();
  // First of all, so that a value in the URL reaches neither an approval nor the log.
  await guard?.checkRequest(call, peeked);

  const effect: Effect = hasRules
    ? await effectOf({ method, url: match.url, headers }, peeked)
    : { writes: true };
  // Where nothing may be pushed, an API's own path must not pass for that of a large file.
  if (branches && effect.writes && !(effect.storesObject && branches.length > 0))
    requireAllowedPush(branches, effect.push);
  const { origin, pathname, search } = match.url;
  const request = { method, url: origin + pathname + search, pushes: effect.push && summarised(effect.push) };
  const mustAsk = rule === 'ask' || (rule === 'ask_writes' && effect.writes);

  await recordAccess(core, caller, {
    event: {
      action: 'secret.used',
      secretId: secret.id,
      details: {
        title: secret.title,
        fields,
        version_number: secret.version_number,
        request: auditedRequest(request),
        reason,
        via,
      },
    },
    ask: mustAsk ? askToUse(admitted, call, request, peeked) : undefined,
    meter,
    open: () => undefined,
  });

  const outgoing =
    body &&
    (peeked.isWhole
      ? peeked.head
      : { chunks: guard?.watch(body.chunks(), headers) ?? body.chunks(), length: body.length });
  const injected = await injectCredential(
    { core, caller, secret, match, fields: opened },
    { method, headers, body: outgoing },
  );
  return { ...injected, guard, needles: needlesFor(injected.credentials, guard?.needles) };
}

/** Deletions come first, so that a long list cannot hide one. */
function summarised({ refs, deleted }: Push): string[] {
  const short = (ref: string): string => ref.slice(0, LIMITS.title);
  const all = [
    ...deleted.map((ref) => `${short(ref)} (delete)`),
    ...refs.filter((ref) => !deleted.includes(ref)).map(short),
  ];
  return all.length > LISTED_REFS
    ? [...all.slice(0, LISTED_REFS), `and ${all.length - LISTED_REFS} more`]
    : all;
}
