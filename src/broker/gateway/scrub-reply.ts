import type { IncomingMessage } from 'node:http';
import { decompressed, encodingsOf, UnreadableEncoding } from '../../outbound/decompress.ts';
import type { Prepared } from '../request/prepare-request.ts';
import { checkedInside } from '../scrub/check-compressed.ts';
import { needlesFor } from '../scrub/forms.ts';
import { createScanner, type Scanner } from '../scrub/scanner.ts';
import { filtered, redactingFilter } from '../scrub/scrubber.ts';
import { ofLength, sliced, sliceOf, type Range } from './ranges.ts';
import { DESCRIBES_BYTES, passedHeaders } from './reply-headers.ts';

export interface ScrubbedReply {
  status: number;
  headers: Record<string, string>;
  /** Throws rather than end early, so that a part is never taken for the whole. */
  body: AsyncIterable<Buffer>;
}

interface Exchange {
  injected: Prepared;
  /** For the credentials alone. */
  scanner: Scanner;
  range: Range | undefined;
  /** S3 gives an object's own encoding, and its clients expect the stored bytes. */
  keepsEncoding: boolean;
}

const TEXT_TYPE = /^$|^text\/|json|xml|javascript|yaml|x-www-form-urlencoded/i;

export function scrubReply(
  reply: IncomingMessage,
  chunks: AsyncIterable<Buffer>,
  { injected, scanner: forCredentials, range, keepsEncoding }: Exchange,
): ScrubbedReply {
  const { needles, hiddenNames, request } = injected;
  const status = reply.statusCode ?? 0;
  if (status < 200 || status > 999) throw new UnreadableEncoding('is not plain HTTP');
  const hasBody = request.method !== 'HEAD' && status !== 204 && status !== 304;
  const isSlice = status === 206 && hasBody;
  const encodings =
    keepsEncoding && !reply.headers['transfer-encoding']?.includes(',') ? [] : encodingsOf(reply.headers);
  const kept = encodings.length === 0 ? encodingsOf(reply.headers) : [];
  // A file that can be resumed, and any binary format, has offsets in it that a mark of another length would move.
  const isFile =
    isSlice ||
    kept.length > 0 ||
    reply.headers['accept-ranges'] === 'bytes' ||
    !TEXT_TYPE.test(reply.headers['content-type'] ?? '');
  // A user name such as "git" turns up in files by chance, so it is taken out of the API's own words only.
  const forWords = hiddenNames.length > 0 ? createScanner(needlesFor(hiddenNames, needles)) : forCredentials;
  const scanner = isFile ? forCredentials : forWords;

  const headers = passedHeaders(reply.headers, forCredentials, forWords);
  if (encodings.length > 0 || isSlice) {
    for (const name of Object.keys(headers))
      if (DESCRIBES_BYTES.test(name) && !(keepsEncoding && name === 'content-encoding'))
        Reflect.deleteProperty(headers, name);
  }
  if (encodings.length > 0 || (hasBody && !isFile)) delete headers['content-length'];

  const scrubbed = (plain: AsyncIterable<Buffer>): AsyncIterable<Buffer> =>
    filtered(checkedInside(plain, forCredentials, kept, true), redactingFilter(scanner, isFile));
  if (!isSlice)
    return {
      status,
      headers,
      body: scrubbed(hasBody && encodings.length > 0 ? decompressed(chunks, encodings) : chunks),
    };

  if (encodings.length > 0) throw new UnreadableEncoding('cannot be undone for a slice');
  const slice = sliceOf(range, reply.headers['content-range'], scanner.window);
  Object.assign(headers, {
    'content-range': slice.contentRange,
    'content-length': String(slice.part?.length ?? 0),
  });
  return {
    status: slice.part ? 206 : 416,
    headers,
    body: sliced(scrubbed(ofLength(chunks, slice.sourceLength)), slice),
  };
}
