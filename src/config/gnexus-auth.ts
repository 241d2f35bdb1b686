// What gnexus-auth does not document in public. Each default is a convention, and has a setting.
import { OperatorError } from '../contract/errors.ts';
import type { Environment } from './environment.ts';
import { refuseWeakSecret, SHARED_SECRET_MIN_LENGTH } from './weak-secret.ts';

export const GNEXUS_AUTH = 'GNEXUS_AUTH_';

export type Endpoints = Record<'authorize' | 'token' | 'userinfo' | 'revoke', string>;

/** A setting is a path under the base URL, or a whole URL. */
export function readGnexusEndpoints(env: Environment, base: URL): Endpoints {
  function endpoint(name: keyof Endpoints): string {
    const setting = `${GNEXUS_AUTH}${name.toUpperCase()}_PATH`;
    const path = env.text(setting) ?? `/oauth/${name}`;
    const url = path.startsWith('/') ? base.href.replace(/\/+$/, '') + path : path;
    if (/^https?:\/\//.test(url) && URL.canParse(url)) return url;
    throw new OperatorError(`${setting} must be a path that starts with /, or a whole URL.`);
  }
  return {
    authorize: endpoint('authorize'),
    token: endpoint('token'),
    userinfo: endpoint('userinfo'),
    revoke: endpoint('revoke'),
  };
}

export interface Webhook {
  secret: string;
  toleranceSeconds: number;
  /** In lower case. */
  headers: Record<'signature' | 'timestamp' | 'event', string>;
  /** Dotted paths into the body. The first one present counts. */
  fields: Record<'event' | 'id' | 'time' | 'subject' | 'user', string[]>;
  events: Record<'update' | 'disable' | 'enable', string[]>;
}

const WEBHOOK = `${GNEXUS_AUTH}WEBHOOK_`;

export function readWebhook(
  env: Environment,
  hasProvider: boolean,
  production: boolean,
): Webhook | undefined {
  const secret = env.text(`${WEBHOOK}SECRET`);
  if (secret === undefined) return undefined;
  if (!hasProvider) throw new OperatorError(`${WEBHOOK}SECRET needs a provider: set ${GNEXUS_AUTH}BASE_URL.`);
  if (production) refuseWeakSecret(`${WEBHOOK}SECRET`, secret, SHARED_SECRET_MIN_LENGTH);

  const header = (name: string): string =>
    (env.text(`${WEBHOOK}${name.toUpperCase()}_HEADER`) ?? `x-gnexus-${name}`).toLowerCase();
  const list = (name: string, fallback: string): string[] => env.list(WEBHOOK + name, fallback.split(' '));
  return {
    secret,
    toleranceSeconds: env.integer(`${WEBHOOK}TOLERANCE_SECONDS`, 300, 1, 86_400),
    headers: { signature: header('signature'), timestamp: header('timestamp'), event: header('event') },
    fields: {
      event: list('EVENT_FIELD', 'event type event_type'),
      id: list('ID_FIELD', 'event_id delivery_id id'),
      time: list('TIME_FIELD', 'occurred_at timestamp created_at'),
      subject: list(
        'SUBJECT_FIELD',
        'data.user.sub data.user.id user.sub user.id data.sub data.user_id data.id sub user_id',
      ),
      user: list('USER_FIELD', 'data.user user data'),
    },
    events: {
      update: list(
        'UPDATE_EVENTS',
        'user.updated user.profile_updated user.role_changed user.status_changed',
      ),
      disable: list('DISABLE_EVENTS', 'user.blocked user.deleted user.disabled'),
      enable: list('ENABLE_EVENTS', 'user.unblocked user.restored user.enabled'),
    },
  };
}
