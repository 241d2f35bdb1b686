// Getting a token by asking the owner (RFC 8628), and giving it back.
import { DEVICE_CLIENT_IDS, DEVICE_GRANT, OAUTH_PATHS } from '@contract/connections.ts';
import { serverOrigin, type Connection } from './connection.ts';
import { failedWith, postForm } from './request.ts';

export interface DeviceLogin {
  url: string;
  device_code: string;
  user_code: string;
  verification_uri_complete: string;
  expires_in: number;
  interval: number;
}

const client_id = DEVICE_CLIENT_IDS.extension;
const SLOW_DOWN_SECONDS = 5;

function browserName(): string {
  const known = { Firefox: 'Firefox', Edg: 'Edge', OPR: 'Opera' };
  return Object.entries(known).find(([mark]) => navigator.userAgent.includes(`${mark}/`))?.[1] ?? 'Chrome';
}

export async function beginLogin(address: string): Promise<DeviceLogin> {
  const url = serverOrigin(address);
  const form = { client_id, device_name: browserName() };
  const login = await postForm<DeviceLogin>(url, OAUTH_PATHS.deviceAuthorization, form);
  if (!/^https?:\/\//.test(login.verification_uri_complete))
    throw new Error(`${url} did not answer as gnexus-creds does.`);
  return { ...login, url };
}

/** Gives undefined once `signal` is aborted. */
export async function waitForToken(login: DeviceLogin, signal: AbortSignal): Promise<Connection | undefined> {
  const { url, device_code } = login;
  const deadline = Date.now() + login.expires_in * 1000;
  let seconds = Math.max(1, login.interval || SLOW_DOWN_SECONDS);
  while (Date.now() < deadline) {
    await new Promise((later) => setTimeout(later, seconds * 1000));
    if (signal.aborted) return undefined;
    try {
      const form = { grant_type: DEVICE_GRANT, client_id, device_code };
      const { access_token } = await postForm<{ access_token: string }>(url, OAUTH_PATHS.token, form);
      return { url, appUrl: new URL(login.verification_uri_complete).origin, token: access_token };
    } catch (error) {
      // A server that restarts meanwhile still knows the code.
      if (failedWith(error, 'slow_down', 'unreachable', 'temporarily_unavailable'))
        seconds += SLOW_DOWN_SECONDS;
      else if (!failedWith(error, 'authorization_pending')) throw error;
    }
  }
  throw new Error('The code has expired.');
}

export async function revokeToken({ url, token }: Connection): Promise<void> {
  await postForm(url, OAUTH_PATHS.revoke, { token });
}
