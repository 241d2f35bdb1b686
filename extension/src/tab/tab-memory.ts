// What one step of a sign-in or a sign-up leaves for the next. Ids and a message, never a value, and in memory only.
import type { Tab } from './survey.ts';

interface Notes {
  /** The login that this tab's sign-in began with, and the origin that it went to, which may be a frame's. */
  chosen: { id: string; origin: string };
  /** The login that was just given a generated password, and its version from before, which may be the one that works. */
  generated: { secretId: string; earlierVersionId: string | undefined };
  /** What went wrong while no popup was open to say so. The next one does. */
  failure: string;
}
export type TabMemory = Partial<Notes>;

interface Stored {
  notes: TabMemory;
  origin: string;
  until: number;
}

const REMEMBERED_MINUTES = 10;

/** Empty once the tab is on another origin. */
export async function recall({ id, origin }: Tab): Promise<TabMemory> {
  const stored = (await chrome.storage.session.get(`${id}`))[id] as Stored | undefined;
  return stored?.origin === origin && stored.until > Date.now() ? stored.notes : {};
}

export async function remember(tab: Tab, more: TabMemory): Promise<void> {
  const notes = { ...(await recall(tab)), ...more };
  const stored: Stored = { notes, origin: tab.origin, until: Date.now() + REMEMBERED_MINUTES * 60_000 };
  await chrome.storage.session.set({ [tab.id]: stored });
}
