// What the popup knows when it opens.
import { findMatches, type Matches } from '../logins/find-matches.ts';
import { loadConnection, type Connection } from '../server/connection.ts';
import { webTab, type Tab } from '../tab/survey.ts';
import { recall, remember, type TabMemory } from '../tab/tab-memory.ts';

export interface Visit extends Matches, TabMemory {
  connection: Connection;
  /** Undefined where no extension may go. */
  tab: Tab | undefined;
}

const NO_PAGE: Matches = {
  survey: { frames: [], closedOrigins: [] },
  matches: [],
  isComplete: true,
  hasWholeHost: true,
};

/** A failure is told once, or not at all if the lookup beside it fails too. */
async function takeMemory(tab: Tab): Promise<TabMemory> {
  const memory = await recall(tab);
  if (memory.failure) await remember(tab, { failure: undefined });
  return memory;
}

/** Undefined while no server is connected. */
export async function openVisit(): Promise<Visit | undefined> {
  const [connection, [active]] = await Promise.all([
    loadConnection(),
    chrome.tabs.query({ active: true, currentWindow: true }),
  ]);
  const tab = webTab(active);
  if (!connection) return undefined;
  if (!tab) return { ...NO_PAGE, connection, tab };
  const [matches, memory] = await Promise.all([findMatches(connection, tab), takeMemory(tab)]);
  void chrome.action.setBadgeText({ tabId: tab.id, text: '' });
  return { ...matches, ...memory, connection, tab };
}

/** Only HTTPS goes without saying. */
export const shownOrigin = (origin: string): string => origin.replace(/^https:\/\//, '');

export const pageOfSecret = ({ appUrl }: Connection, id: string): string => `${appUrl}/secrets/${id}`;
