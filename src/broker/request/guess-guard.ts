// An echo with one guess blanked out would say which guess was right. So a request that holds the value is stopped.
import { pauseUse, usePaused } from '../../approvals/paused-uses.ts';
import { isGuessable } from '../../contract/bound-fields.ts';
import { ApiError } from '../../contract/errors.ts';
import type { Caller } from '../../core/caller.ts';
import type { Core } from '../../core/core.ts';
import { mayRevealFreely } from '../../core/policy.ts';
import { CompressionBomb, encodingsOf, UnreadableEncoding } from '../../outbound/decompress.ts';
import { inOnePiece } from '../../outbound/streams.ts';
import type { OpenField } from '../../vault/values/field-sealing.ts';
import { credentialForms, isHidden, nameFields } from '../inject/draft.ts';
import { checkedInside } from '../scrub/check-compressed.ts';
import { bytesOf, needlesFor, type Needles } from '../scrub/forms.ts';
import { createScanner } from '../scrub/scanner.ts';
import { filtered, refusingFilter, ValueFound } from '../scrub/scrubber.ts';
import type { Admitted } from './admit-request.ts';
import type { Target } from './match-binding.ts';
import type { Peeked } from './request-body.ts';

export interface GuessGuard {
  /** If so, the body is judged in one piece where it can be: the point where it stops would tell the guess. */
  isGuessable: boolean;
  /** Of the hidden credentials. The reply is searched for these too. */
  needles: Needles;
  /** The URL, the headers, and as much of the body as is at hand. */
  checkRequest(call: Target & { headers: Record<string, string> }, body: Peeked): Promise<void>;
  /** For a header that is worked out from what the caller sent. */
  checkText(text: string): Promise<void>;
  /** Passes a body on, looking inside it if it is compressed. */
  watch(chunks: AsyncIterable<Buffer>, headers: Record<string, string>): AsyncIterable<Buffer>;
}

/** More than a reply gets, since the API may undo a layer or two before it echoes. */
const ESCAPE_ROUNDS = 5;

/** Undefined for a caller who could simply ask for the value. */
export function guessGuard(
  core: Core,
  caller: Caller,
  { secret, match }: Admitted,
  fields: OpenField[],
): GuessGuard | undefined {
  if (mayRevealFreely(caller, secret)) return undefined;
  const values = credentialForms(match.binding, fields, fields.filter(isHidden));
  if (values.length === 0) return undefined;
  const needles = needlesFor(values);
  const scanner = createScanner(needles, ESCAPE_ROUNDS);

  async function stop(): Promise<never> {
    await pauseUse(core, caller, secret);
    throw usePaused(core);
  }

  async function* guarded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    try {
      yield* filtered(chunks, refusingFilter(scanner));
    } catch (error) {
      if (error instanceof ValueFound) await stop();
      if (!(error instanceof UnreadableEncoding || error instanceof CompressionBomb)) throw error;
      const cause = error instanceof CompressionBomb ? 'expands too far' : error.message;
      throw new ApiError(
        'unsupported_media_type',
        `The request body cannot be checked: its encoding ${cause}. Send it uncompressed.`,
      );
    }
  }

  const watch: GuessGuard['watch'] = (chunks, headers) =>
    guarded(checkedInside(chunks, scanner, encodingsOf(headers)));
  const checkText: GuessGuard['checkText'] = async (text) => {
    if (scanner.find(Buffer.from(text, 'latin1')).length > 0) await stop();
  };

  return {
    isGuessable: values.some(isGuessable),
    needles,
    checkText,
    watch,
    async checkRequest({ url, headers }, { head, isWhole }) {
      const afterOrigin = url.replace(/^[^/]*\/\/[^/?#]*/, '');
      // A caller that can edit the user name can put its guesses there.
      const names = nameFields(match.binding, fields).map(({ value }) => value);
      const texts = [afterOrigin, match.url.pathname + match.url.search, ...names].map((text) =>
        bytesOf(text),
      );
      await checkText([...texts, ...Object.entries(headers).flat(), head.length].join('\n'));
      if (head.length === 0) return;
      for await (const piece of isWhole ? watch(inOnePiece(head), headers) : guarded(inOnePiece(head)))
        void piece;
    },
  };
}
