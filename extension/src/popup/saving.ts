// What the form for saving starts from. The page's fields are read here, once the person has asked.
import type { Login } from '@contract/logins.ts';
import { accountOf } from '../logins/account.ts';
import { isMatch, judge } from '../logins/judge.ts';
import { readFrame } from '../tab/call-page.ts';
import { surveyTab, type Frame, type Tab } from '../tab/survey.ts';
import type { Visit } from './visit.ts';

export interface Saving {
  tab: Tab;
  frame: Frame;
  username: string;
  /** Undefined if one is to be generated. */
  typedPassword: string | undefined;
  /** The logins that may be updated from this frame. */
  candidates: Login[];
  suggested: Login | undefined;
}

type Found = Pick<Saving, 'tab' | 'frame' | 'candidates'>;

async function frameWith(
  { tab, matches }: Visit,
  has: (frame: Frame) => unknown,
  otherwise: string,
): Promise<Found> {
  const frame = tab && (await surveyTab(tab)).frames.find(has);
  if (!frame) throw new Error(otherwise);
  const logins = matches.map(({ login }) => login);
  return { tab, frame, candidates: logins.filter(({ urls }) => isMatch(judge(urls, frame))) };
}

const usernameOf = (login: Login): string | undefined => accountOf(login).username?.value?.toLowerCase();

/**
 * The login to update unless the person says otherwise. Never one that an agent can reach, as an agent may have given
 * it this user name, and never from another host of its domain, as a page chooses what its form holds.
 */
function suggest({ frame, candidates }: Found, username: string, chosenId?: string): Login | undefined {
  const exact = candidates.filter(({ urls }) => judge(urls, frame) === 'exact');
  const [only, another] = username
    ? exact.filter((login) => usernameOf(login) === username.toLowerCase())
    : exact.filter(({ id }) => id === chosenId || (!chosenId && frame.signUp?.changesPassword));
  return another || only?.allow_mcp ? undefined : only;
}

export async function beginSaving(visit: Visit): Promise<Saving> {
  const found = await frameWith(
    visit,
    (frame) => frame.hasTypedPassword,
    'No password is typed on this page. Type the login, and save it before you send the form.',
  );
  const { username, password, agrees } = await readFrame(found.frame, 'save');
  if (!agrees) throw new Error('The new password and its repetition differ. Correct them on the page first.');
  const suggested = suggest(found, username, visit.chosenId);
  return { ...found, username, typedPassword: password, suggested };
}

export async function beginGenerating(visit: Visit): Promise<Saving> {
  const found = await frameWith(
    visit,
    (frame) => frame.signUp,
    'This page shows no field for a new password.',
  );
  const { username } = await readFrame(found.frame, 'sign-up');
  const likely = suggest(found, username, visit.chosenId);
  // The site may yet refuse the new password, so a working one is replaced unasked only on a form that changes it.
  const isMeant = found.frame.signUp?.changesPassword || likely?.id === visit.generated?.secretId;
  const suggested = isMeant ? likely : undefined;
  return { ...found, username, typedPassword: undefined, suggested };
}
