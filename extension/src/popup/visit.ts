// What the popup knows when it opens.
import { findMatches, type Matches } from '../logins/find-matches.ts';
import { loadConnection, type Connection } from '../server/connection.ts';
import { lastChoice } from '../tab/last-choice.ts';
import { takeFailure } from '../tab/shortcut-failure.ts';
import { webTab, type Tab } from '../tab/survey.ts';

export interface Visit extends Matches {
  connection: Connection;
  /** Undefined where no extension may go. */
  tab: Tab | undefined;
  /** The login that this tab's sign-in began with. */
  chosenId?: string | undefined;
  /** Why the shortcut did not fill. */
  failure?: string | undefined;
}

const NO_PAGE: Matches = { survey: { frames: [], closedOrigins: [] }, matches: [], isComplete: true };

/** Undefined while no server is connected. */
export async function openVisit(): Promise<Visit | undefined> {
  const [connection, [active]] = await Promise.all([
    loadConnection(),
    chrome.tabs.query({ active: true, currentWindow: true }),
  ]);
  const tab = webTab(active);
  if (!connection) return undefined;
  if (!tab) return { ...NO_PAGE, connection, tab };
  const [matches, chosenId, failure] = await Promise.all([
    findMatches(connection, tab),
    lastChoice(tab),
    takeFailure(tab),
  ]);
  return { ...matches, connection, tab, chosenId, failure };
}

/** Only HTTPS goes without saying. */
export const shownOrigin = (origin: string): string => origin.replace(/^https:\/\//, '');

export const pageOfSecret = ({ appUrl }: Connection, id: string): string => `${appUrl}/secrets/${id}`;
