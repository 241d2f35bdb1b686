// The one answer to "may this login go there?".
import type { SecretUrl } from '@contract/logins.ts';
import { getDomain } from 'tldts';
import { isHttp, type Place } from '../tab/place.ts';

/** Best first. The first two fill at once, the next two after a warning, and the last never. */
const VERDICTS = ['exact', 'domain', 'unconfirmed', 'elsewhere', 'insecure'] as const;
export type Verdict = (typeof VERDICTS)[number];

export const rankOf = (verdict: Verdict): number => VERDICTS.indexOf(verdict);
export const isMatch = (verdict: Verdict): boolean => verdict === 'exact' || verdict === 'domain';

/** Null for an IP address, a bare name and a public suffix. With private suffixes, two `github.io` sites are strangers. */
export const domainOf = (host: string): string | null => getDomain(host, { allowPrivateDomains: true });

export function judge(urls: readonly SecretUrl[], { origin, overHttp }: Place): Verdict {
  const domain = domainOf(new URL(origin).hostname);
  const isExact = (url: SecretUrl): boolean => url.origin === origin;
  const sharesDomain = ({ host }: SecretUrl): boolean => domain !== null && domainOf(host) === domain;
  const confirmed = urls.filter((url) => url.confirmed);

  if (isHttp(origin) && confirmed.some(isExact)) return 'exact';
  // An agent could have removed the owner's HTTPS address, or put an HTTP one in its place.
  const isForHttp = urls.length > 0 && urls.every((url) => url.confirmed && isHttp(url.origin));
  if (overHttp && !isForHttp) return 'insecure';
  if (confirmed.some(isExact)) return 'exact';
  if (confirmed.some(sharesDomain)) return 'domain';
  return urls.some((url) => isExact(url) || sharesDomain(url)) ? 'unconfirmed' : 'elsewhere';
}

/** The place that fits best. Of equals, the earlier. */
export function bestPlace<Candidate extends Place>(
  urls: readonly SecretUrl[],
  places: readonly Candidate[],
): { place: Candidate; verdict: Verdict } | undefined {
  return places
    .map((place) => ({ place, verdict: judge(urls, place) }))
    .sort((a, b) => rankOf(a.verdict) - rankOf(b.verdict))[0];
}
