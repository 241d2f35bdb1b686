// Which login a tab's sign-in began with, for its next steps. An id and an origin, in memory only.
import type { Tab } from './survey.ts';

interface LastChoice {
  secretId: string;
  origin: string;
  until: number;
}

const REMEMBERED_MINUTES = 10;

const keyOf = (tabId: number): string => `choice:${tabId}`;

export function rememberChoice({ id, origin }: Tab, secretId: string): Promise<void> {
  const choice: LastChoice = { secretId, origin, until: Date.now() + REMEMBERED_MINUTES * 60_000 };
  return chrome.storage.session.set({ [keyOf(id)]: choice });
}

export async function lastChoice({ id, origin }: Tab): Promise<string | undefined> {
  const choice = (await chrome.storage.session.get(keyOf(id)))[keyOf(id)] as LastChoice | undefined;
  return choice?.origin === origin && choice.until > Date.now() ? choice.secretId : undefined;
}
