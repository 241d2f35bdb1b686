import type { Login } from '@contract/logins.ts';
import { readFrame } from '../tab/call-page.ts';
import { signInFrames, type Tab } from '../tab/survey.ts';
import { accountOf, hasOtherUsername, hasUsername, isStale } from './account.ts';
import type { Matches } from './find-matches.ts';
import { isMatch } from './judge.ts';

const onlyOne = (logins: Login[]): Login | undefined => (logins.length === 1 ? logins[0] : undefined);

/** The login that the shortcut may fill with nothing shown. `chosenId` is that of the step before. */
export async function obviousLogin(
  { survey, matches, hasWholeHost }: Matches,
  tab: Tab,
  chosenId: string | undefined,
): Promise<Login | undefined> {
  const frame = signInFrames(survey).find(({ origin }) => origin === tab.origin);
  if (!frame) return undefined;
  const { username, signUp } = await readFrame(frame, 'sign-in');
  if (signUp && !signUp.changesPassword) return undefined;

  const onPage = matches.filter(({ origin }) => origin === tab.origin);
  const chosen = onPage.find(({ login, verdict }) => login.id === chosenId && isMatch(verdict))?.login;
  const exact = onPage.flatMap(({ login, verdict }) =>
    hasWholeHost && verdict === 'exact' && !isStale(login) ? login : [],
  );
  if (chosen && hasUsername(chosen, username)) return chosen;
  const named = onlyOne(exact.filter((login) => hasUsername(login, username)));
  if (named) return named;
  if (!frame.signIn.username) {
    // A later step belongs to the login of the step before, or to none.
    if (chosenId) return chosen && !hasOtherUsername(chosen, username) ? chosen : undefined;
    const only = onlyOne(exact);
    return only && username && accountOf(only).username ? undefined : only;
  }
  // A name that is typed is never replaced, and an empty field starts a new sign-in.
  if (username) return chosen && !accountOf(chosen).username ? chosen : undefined;
  return onlyOne(exact);
}
