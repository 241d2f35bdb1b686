import type { IncomingMessage } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import { ApiError, rateLimited } from '../contract/errors.ts';
import { LIMITS } from '../contract/limits.ts';
import { AGENT_USE_RULES } from '../contract/vocabulary.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { gatewayMeter } from '../core/meter.ts';
import { forbidden, useRuleFor } from '../core/policy.ts';
import { explainOutbound, keepConnections, openRequest, upstreamFailed } from '../outbound/open-request.ts';
import { chunksOf } from '../outbound/streams.ts';
import { parseRange, widened } from './gateway/ranges.ts';
import { relink, type Relinking } from './gateway/reply-headers.ts';
import {
  acceptedEncodings,
  askedRange,
  forwardedHeaders,
  refuseOtherProtocols,
} from './gateway/request-headers.ts';
import { scrubReply, type ScrubbedReply } from './gateway/scrub-reply.ts';
import { watchStream, type Watch } from './gateway/watch-stream.ts';
import { admitRequest, type Admitted } from './request/admit-request.ts';
import { prepareRequest, type Call } from './request/prepare-request.ts';
import { streamedBody } from './request/request-body.ts';
import { createScanner } from './scrub/scanner.ts';
import { ValueFound } from './scrub/scrubber.ts';

export interface Passage {
  secretId: string;
  url: string;
  incoming: IncomingMessage;
  /** As presented, so that it can be kept from the API. */
  token: string;
  /** Undefined behind `creds agent`, where addresses stay as they are. */
  relinking: Relinking | undefined;
  authenticateAgain(): Promise<Caller>;
  /** Writes the reply, and stops when `signal` fires. */
  deliver(reply: ScrubbedReply, signal: AbortSignal): Promise<void>;
  /** Calls back if the caller goes away before the reply is complete. */
  onGone(listener: () => void): void;
}

export interface Gateway {
  /** `useSecret` as a stream. Resolves when the reply has been delivered. */
  streamSecret(caller: Caller, passage: Passage): Promise<void>;
  close(): void;
}

function callOf(core: Core, caller: Caller, { incoming, url, token }: Passage, watch: Watch): Call {
  const { 'content-length': declared, 'transfer-encoding': framing } = incoming.headers;
  if (framing && framing.toLowerCase() !== 'chunked')
    throw new ApiError('bad_request', 'Transfer-Encoding must be chunked.');
  const length = framing ? undefined : Number(declared ?? 0);
  return {
    method: incoming.method ?? '',
    url: url.replaceAll(token, 'token'),
    headers: forwardedHeaders(incoming, token),
    body: length === 0 ? undefined : streamedBody(watch.noting(chunksOf(incoming, watch.signal)), length),
    via: 'gateway',
    meter: gatewayMeter(caller, core.config.gateway.requestsPerMinute),
  };
}

async function requireStillAllowed(
  core: Core,
  passage: Passage,
  call: Call,
  before: Admitted,
): Promise<void> {
  const caller = await passage.authenticateAgain();
  const now = await admitRequest(core, caller, passage.secretId, call);
  const strictness = ({ secret }: Admitted): number => AGENT_USE_RULES.indexOf(useRuleFor(caller, secret));
  if (!isDeepStrictEqual(now.match.binding, before.match.binding) || strictness(now) > strictness(before))
    throw forbidden('The owner changed this secret’s rules during the request. Send it again.');
}

function explain(error: unknown, origin: string): ApiError {
  return error instanceof ValueFound
    ? upstreamFailed('The reply is a compressed file that holds the credential, so it was withheld.')
    : explainOutbound(error, origin);
}

export function createGateway(core: Core): Gateway {
  const connections = keepConnections();
  const openStreams = new Map<string | undefined, number>();

  async function relay(caller: Caller, passage: Passage): Promise<void> {
    const { incoming, secretId, relinking } = passage;
    let recheck = async (): Promise<void> => undefined;
    const watch = watchStream(core.config.gateway.silenceSeconds, () => recheck());
    let reply: IncomingMessage | undefined;
    let hasBody = false;
    try {
      passage.onGone(() =>
        watch.cut(new ApiError('bad_request', 'The connection closed before the reply was complete.')),
      );
      const call = callOf(core, caller, passage, watch);
      hasBody = call.body !== undefined;
      const admitted = await admitRequest(core, caller, secretId, call);
      recheck = () => requireStillAllowed(core, passage, call, admitted);
      // A caller that holds back its body must not get to act on rules that were read before the owner changed them.
      const injected = await prepareRequest(
        core,
        caller,
        admitted,
        call,
        incoming.complete || !hasBody ? undefined : recheck,
      );

      const { match, secret } = admitted;
      const scanner = createScanner(injected.needles);
      const range = parseRange(askedRange(incoming));
      const keepsEncoding = match.binding.inject.type === 'aws_sigv4';
      const { headers } = injected.request;
      headers['accept-encoding'] = range || keepsEncoding ? 'identity' : acceptedEncodings(incoming.headers);
      if (range) await injected.guard?.checkText((headers.range = widened(range, scanner.window)));
      try {
        reply = await openRequest(injected.request, watch.signal, connections);
        if (reply.statusCode === 401) await injected.onRejected?.();
        const scrubbed = scrubReply(reply, watch.noting(chunksOf(reply, watch.signal)), {
          injected,
          scanner,
          range,
          keepsEncoding,
        });
        if (relinking)
          relink(
            scrubbed.headers,
            match.url,
            secret.id,
            secret.bindings.map(({ origin }) => origin),
            relinking,
          );
        await passage.deliver({ ...scrubbed, body: watch.noting(scrubbed.body) }, watch.signal);
      } catch (error) {
        throw watch.signal.aborted ? watch.signal.reason : explain(error, match.url.origin);
      }
    } finally {
      watch.stop();
      // Whichever side is unfinished, nothing may stay open.
      if (!reply?.readableEnded || (hasBody && !incoming.readableEnded))
        watch.cut(upstreamFailed('The exchange is over.'));
    }
  }

  return {
    async streamSecret(caller, passage) {
      refuseOtherProtocols(passage.incoming.headers);
      const key = caller.token?.id;
      const count = (change: number): void => {
        const open = (openStreams.get(key) ?? 0) + change;
        if (open > 0) openStreams.set(key, open);
        else openStreams.delete(key);
      };
      if ((openStreams.get(key) ?? 0) >= LIMITS.gatewayStreamsPerToken)
        throw rateLimited(
          `This token already has ${LIMITS.gatewayStreamsPerToken} gateway requests under way.`,
          new Date(),
        );
      count(1);
      await relay(caller, passage).finally(() => count(-1));
    },
    close: connections.close,
  };
}
