import { isUtf8 } from 'node:buffer';
import type { UseInput, UseResult } from '../contract/agents.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { sendRequest, type OutboundReply } from '../outbound/send-request.ts';
import { admitRequest } from './request/admit-request.ts';
import { prepareRequest, type Call } from './request/prepare-request.ts';
import { wholeBody } from './request/request-body.ts';
import { needlesFor } from './scrub/forms.ts';
import { createScanner, type Scanner } from './scrub/scanner.ts';
import { REDACTED, scrubWhole } from './scrub/scrubber.ts';

/** Makes an HTTP request with the credential added, and returns the reply without it. */
export async function useSecret(
  core: Core,
  caller: Caller,
  secretId: string,
  input: UseInput,
): Promise<UseResult> {
  const admitted = await admitRequest(core, caller, secretId, input);
  const { request, needles, hiddenNames, onRejected } = await prepareRequest(
    core,
    caller,
    admitted,
    callOf(input),
  );
  const reply = await sendRequest(request, core.config.useTimeoutSeconds);
  if (reply.status === 401) await onRejected?.();
  return scrubbed(reply, createScanner(needlesFor(hiddenNames, needles)));
}

function isJsonDocument(text: string): boolean {
  try {
    return /^\s*[[{]/.test(text) && JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

function callOf({ method, url, body, body_encoding, passphrase, reason, ...input }: UseInput): Call {
  const headers = Object.fromEntries(
    Object.entries(input.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const bytes = body === undefined ? undefined : Buffer.from(body, body_encoding);
  if (bytes && isJsonDocument(bytes.toString())) headers['content-type'] ??= 'application/json';
  return { method, url, headers, body: bytes && wholeBody(bytes), passphrase, reason };
}

function scrubbed(reply: OutboundReply, scanner: Scanner): UseResult {
  const scrubText = (text: string): string => scrubWhole(scanner, Buffer.from(text, 'latin1')).toString();
  // A cookie is often a credential of its own, issued in exchange for ours.
  const headers = Object.entries(reply.headers).map(([name, value]) => [
    scrubText(name),
    name === 'set-cookie' ? REDACTED : scrubText(String(value)),
  ]);
  const body = scrubWhole(scanner, reply.body);
  const encoding = isUtf8(body) ? 'utf-8' : 'base64';
  return {
    status: reply.status,
    headers: Object.fromEntries(headers),
    body: body.toString(encoding),
    body_encoding: encoding,
  };
}
