// The logins for a tab. Nothing here fetches a hidden value.
import type { Login } from '@contract/logins.ts';
import type { Page } from '@contract/primitives.ts';
import type { Secret } from '@contract/secrets.ts';
import type { Connection } from '../server/connection.ts';
import { request } from '../server/request.ts';
import { isHttp, type Place } from '../tab/place.ts';
import { signInFrames, surveyTab, type Survey, type Tab } from '../tab/survey.ts';
import { isLogin, isStale } from './account.ts';
import { bestPlace, domainOf, judge, rankOf, type Verdict } from './judge.ts';

export interface Match {
  login: Login;
  verdict: Verdict;
  /** What it was judged against: the page, or a frame in it. */
  origin: string;
}

export interface Matches {
  survey: Survey;
  matches: Match[];
  /** False if the server has more than were asked for. */
  isComplete: boolean;
  /** False if that is so on the page's own host. */
  hasWholeHost: boolean;
}

/** How many logins are asked for on a host, on its whole domain, and in a search. */
const MOST = { host: 200, domain: 30, search: 30 };
const MOST_FRAME_ORIGINS = 4;

const isWhole = ({ items, total }: Page<unknown>): boolean => items.length === total;

/** The first page has the host's own logins. They are asked for apart only if a large domain may have crowded them out. */
async function loginsNear(connection: Connection, origin: string): Promise<Page<Login>[]> {
  const ask = (host: string, match: 'host' | 'domain'): Promise<Page<Login>> =>
    request(connection, 'GET', `/logins?${new URLSearchParams({ host, match, limit: `${MOST[match]}` })}`);
  const { hostname } = new URL(origin);
  const domain = domainOf(hostname);
  const onDomain = domain ? [await ask(domain, 'domain')] : [];
  return onDomain.some(isWhole) ? onDomain : [await ask(hostname, 'host'), ...onDomain];
}

/** A login that fits no form's frame is still listed if it fits the page. */
function matchOf(login: Login, frames: Place[], page: Place): Match[] {
  const inFrame = bestPlace(login.urls, frames);
  const { place, verdict } =
    inFrame && rankOf(inFrame.verdict) < rankOf('elsewhere')
      ? inFrame
      : { place: page, verdict: judge(login.urls, page) };
  const wouldFit = judge(login.urls, { ...place, overHttp: false }) !== 'elsewhere';
  return wouldFit ? [{ login, verdict, origin: place.origin }] : [];
}

const staleness = ({ login }: Match): number => Number(isStale(login));

export async function findMatches(connection: Connection, tab: Tab): Promise<Matches> {
  const [survey, forPage] = await Promise.all([surveyTab(tab), loginsNear(connection, tab.origin)]);
  // A frame that only asks for a new password has logins too, to be updated.
  const frames = [...new Set([...signInFrames(survey), ...survey.frames.filter(({ hasForm }) => hasForm)])];
  const others = [...new Set(frames.map(({ origin }) => origin))].filter((origin) => origin !== tab.origin);
  const forFrames = others.slice(0, MOST_FRAME_ORIGINS).map((origin) => loginsNear(connection, origin));
  const pages = [...forPage, ...(await Promise.all(forFrames)).flat()];
  const logins = new Map(pages.flatMap(({ items }) => items).map((login) => [login.id, login]));
  const page = { origin: tab.origin, overHttp: isHttp(tab.origin) };
  const matches = [...logins.values()]
    .filter(isLogin)
    .flatMap((login) => matchOf(login, frames, page))
    .sort((a, b) => rankOf(a.verdict) - rankOf(b.verdict) || staleness(a) - staleness(b));
  return {
    survey,
    matches,
    isComplete: pages.every(isWhole),
    hasWholeHost: forPage.slice(0, 1).every(isWhole),
  };
}

export async function searchLogins(
  connection: Connection,
  q: string,
): Promise<{ found: Secret[]; isComplete: boolean }> {
  const query = new URLSearchParams({ q, limit: `${MOST.search}` });
  const page = await request<Page<Secret>>(connection, 'GET', `/secrets?${query}`);
  return { found: page.items.filter(isLogin), isComplete: isWhole(page) };
}
