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

async function frameWith(
  { tab, matches }: Visit,
  has: (frame: Frame) => unknown,
  otherwise: string,
): Promise<Pick<Saving, 'tab' | 'frame' | 'candidates'>> {
  const frame = tab && (await surveyTab(tab)).frames.find(has);
  if (!frame) throw new Error(otherwise);
  const logins = matches.map(({ login }) => login);
  return { tab, frame, candidates: logins.filter(({ urls }) => isMatch(judge(urls, frame))) };
}

/** The login with this user name. With none typed, as on a second step, the one that was just used. */
function sameAccount(candidates: Login[], username: string, chosenId: string | undefined): Login | undefined {
  if (!username) return candidates.find(({ id }) => id === chosenId);
  return candidates.find(
    (login) => accountOf(login).username?.value?.toLowerCase() === username.toLowerCase(),
  );
}

export async function beginSaving(visit: Visit): Promise<Saving> {
  const found = await frameWith(
    visit,
    (frame) => frame.hasTypedPassword,
    'No password is typed on this page. Type the login, and save it before you send the form.',
  );
  const { username, password, agrees } = await readFrame(found.frame, 'save');
  if (!agrees) throw new Error('The new password and its repetition differ. Correct them on the page first.');
  const suggested = sameAccount(found.candidates, username, visit.chosenId);
  return { ...found, username, typedPassword: password, suggested };
}

export async function beginGenerating(visit: Visit): Promise<Saving> {
  const found = await frameWith(
    visit,
    (frame) => frame.signUp,
    'This page shows no field for a new password.',
  );
  const { username } = await readFrame(found.frame, 'sign-up');
  // The site may yet refuse the new password, so a working one is replaced unasked only on a form that changes it.
  const suggested = found.frame.signUp?.changesPassword
    ? (sameAccount(found.candidates, username, visit.chosenId) ??
      (!username && found.candidates.length === 1 ? found.candidates[0] : undefined))
    : undefined;
  return { ...found, username, typedPassword: undefined, suggested };
}
