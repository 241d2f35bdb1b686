// The shortcut that fills. Whatever needs a choice, a warning or an explanation is left to the popup.
import { fillLogin } from './logins/fill-login.ts';
import { findMatches } from './logins/find-matches.ts';
import { obviousLogin } from './logins/obvious-login.ts';
import { messageOf } from './message-of.ts';
import { loadConnection } from './server/connection.ts';
import { webTab, type Tab } from './tab/survey.ts';
import { recall, remember } from './tab/tab-memory.ts';

/** Gives whether it filled. */
async function fillObvious(tab: Tab): Promise<boolean> {
  const connection = await loadConnection();
  if (!connection) return false;
  const [matches, { chosen }] = await Promise.all([findMatches(connection, tab), recall(tab)]);
  // Choosing a login for a frame gives the page around it no claim to that login.
  const secret = await obviousLogin(matches, tab, chosen?.origin === tab.origin ? chosen.id : undefined);
  if (!secret || secret.has_passphrase) return false;
  return !(await fillLogin(connection, tab, { secret, listedFor: tab.origin }));
}

async function onShortcut(browserTab: chrome.tabs.Tab | undefined): Promise<void> {
  const tab = webTab(browserTab);
  try {
    if (tab && (await fillObvious(tab))) return;
  } catch (error) {
    if (tab) await remember(tab, { failure: messageOf(error) });
  }
  // Older versions of Firefox open a popup only during the key press itself.
  await chrome.action.openPopup().catch(() => chrome.action.setBadgeText({ tabId: tab?.id, text: '?' }));
}

chrome.commands.onCommand.addListener((_command, tab) => void onShortcut(tab));
chrome.runtime.onInstalled.addListener(({ reason }) => {
  if (reason === 'install') void chrome.runtime.openOptionsPage();
});
