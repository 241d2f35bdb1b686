// What the form for saving starts from. The page's fields are read here, once the person has asked.
import { isExpired } from '@contract/expiry.ts';
import type { Login } from '@contract/logins.ts';
import { accountOf, hasUsername } from '../logins/account.ts';
import { filingsOf, type Filing } from '../logins/filing.ts';
import { isMatch, judge } from '../logins/judge.ts';
import type { Typed } from '../page/protocol.ts';
import { readFrame } from '../tab/call-page.ts';
import { isHttp } from '../tab/place.ts';
import { surveyTab, type Frame, type Tab } from '../tab/survey.ts';
import type { Visit } from './visit.ts';

interface Found extends Typed {
  tab: Tab;
  frame: Frame;
  /** The logins that may be updated from this frame. */
  candidates: Login[];
}

export interface Saving extends Found {
  /** Whether a password is to be made, in place of the typed one. */
  generates: boolean;
  suggested: Login | undefined;
  filings: Filing[] | undefined;
}

/** The outermost frame that has a typed password, or a field for a new one. */
async function findForm({ tab, matches }: Visit, purpose: 'save' | 'sign-up'): Promise<Found | undefined> {
  if (!tab) return undefined;
  for (const frame of (await surveyTab(tab)).frames) {
    const typed = await readFrame(frame, purpose);
    if (purpose === 'save' ? !typed.password : !typed.signUp) continue;
    const candidates = matches.map(({ login }) => login).filter(({ urls }) => isMatch(judge(urls, frame)));
    return { ...typed, tab, frame, candidates };
  }
  return undefined;
}

/**
 * The login to update unless the person says otherwise. Never one that an agent can reach, as an agent may have given
 * it this user name, and never from another host of its domain, as a page chooses what its form holds.
 */
function suggest({ frame, candidates, username, signUp }: Found, chosenId?: string): Login | undefined {
  // With no name to go by, a sign-up may be for a second account.
  if (!username && signUp && !signUp.changesPassword) return undefined;
  const exact = candidates.filter((login) => judge(login.urls, frame) === 'exact' && !isExpired(login));
  const [only, another] = username
    ? exact.filter(
        (login) => hasUsername(login, username) || (login.id === chosenId && !accountOf(login).username),
      )
    : exact.filter(({ id }) => id === chosenId || (!chosenId && signUp?.changesPassword));
  return another || only?.allow_mcp ? undefined : only;
}

export async function beginSaving(visit: Visit): Promise<Saving> {
  const found = await findForm(visit, 'save');
  if (!found)
    throw new Error(
      'No password is typed on this page. Save a login before you send its form, and while its password is masked.',
    );
  if (!found.agrees)
    throw new Error('The new password and its repetition differ. Correct them on the page first.');
  const filings = await filingsOf(visit.connection);
  return { ...found, generates: false, suggested: suggest(found, visit.chosen?.id), filings };
}

export async function beginGenerating(visit: Visit): Promise<Saving> {
  const found = await findForm(visit, 'sign-up');
  if (!found) throw new Error('This page shows no field for a new password.');
  if (found.frame.overHttp && !isHttp(found.frame.origin))
    throw new Error(
      'The form is in an HTTPS frame of an HTTP page, and gets no password there. Open it in a tab of its own.',
    );
  const filings = await filingsOf(visit.connection);
  const likely = suggest(found, visit.chosen?.id);
  // The site may yet refuse the new password, so a working one is replaced unasked only on a form that changes it.
  const isRetry = likely && likely.id === visit.generated?.secretId && hasUsername(likely, found.username);
  const isMeant = found.signUp?.changesPassword || isRetry;
  return { ...found, generates: true, suggested: isMeant ? likely : undefined, filings };
}
