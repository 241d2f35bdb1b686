// The shortcut has nowhere to say why it failed, so it leaves that for the popup that it opens.
import { messageOf } from '../message-of.ts';
import type { Tab } from './survey.ts';

const KEY = 'failure';

export const leaveFailure = (tab: Tab, error: unknown): Promise<void> =>
  chrome.storage.session.set({ [KEY]: { tab, message: messageOf(error) } });

export async function takeFailure({ id, origin }: Tab): Promise<string | undefined> {
  void chrome.action.setBadgeText({ tabId: id, text: '' });
  const left = (await chrome.storage.session.get(KEY))[KEY] as { tab: Tab; message: string } | undefined;
  if (!left) return undefined;
  await chrome.storage.session.remove(KEY);
  return left.tab.id === id && left.tab.origin === origin ? left.message : undefined;
}
