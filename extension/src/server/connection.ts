// In the extension's own IndexedDB: unlike `storage.local`, no script in a page's process can read it.
import { LOOPBACK_NAME } from '@contract/loopback.ts';
import { del, get, set } from 'idb-keyval';

export interface Connection {
  /** The origin that the API is called on. */
  url: string;
  /** The origin of the web app, as the server gives it. */
  appUrl: string;
  token: string;
}

const KEY = 'connection';

export const loadConnection = (): Promise<Connection | undefined> => get<Connection>(KEY);
export const saveConnection = (connection: Connection): Promise<void> => set(KEY, connection);
export const forgetConnection = (): Promise<void> => del(KEY);

/** Takes an address as people type or paste it, and refuses one that would carry passwords in the clear. */
export function serverOrigin(typed: string): string {
  const text = typed.trim();
  const hasScheme = text.includes('://');
  const url = URL.parse(hasScheme ? text : `https://${text}`);
  if (!url || !/^https?:$/.test(url.protocol) || /\s/.test(text))
    throw new Error('Enter an address such as https://creds.example.com or http://localhost:8018.');
  const isLocal = LOOPBACK_NAME.test(url.hostname);
  if (isLocal && !hasScheme) return new URL(`http://${text}`).origin;
  if (url.protocol === 'http:' && !isLocal)
    throw new Error('Passwords would cross the network unencrypted. Use the server’s https:// address.');
  return url.origin;
}
