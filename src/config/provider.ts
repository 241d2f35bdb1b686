import { LOOPBACK_NAME } from '../contract/loopback.ts';
import { OperatorError } from '../contract/errors.ts';
import { namesIn, readAllowLists, type AllowLists } from './allow-lists.ts';
import type { Environment } from './environment.ts';
import { GNEXUS_AUTH, readGnexusEndpoints, type Endpoints } from './gnexus-auth.ts';
import { refuseWeakSecret, SHARED_SECRET_MIN_LENGTH } from './weak-secret.ts';

const CLAIMS = {
  subject: ['sub', 'id'],
  email: ['email'],
  email_verified: ['email_verified'],
  name: ['name', 'display_name', 'preferred_username'],
  avatar: ['picture', 'avatar_url'],
  locale: ['locale'],
  role: ['roles', 'role'],
  status: ['status'],
  // No default: a claim that people can edit themselves would let them choose whose secrets to read.
  company: [],
};

export interface Provider {
  mode: 'gnexus-auth' | 'oidc';
  /** What its settings' names begin with. */
  prefix: string;
  /** Where it is reached. */
  url: URL;
  /** Half of each user's identity. Has no trailing slash. */
  issuer: string;
  /** Undefined selects discovery. */
  endpoints: Endpoints | undefined;
  clientId: string;
  clientSecret: string;
  clientAuth: 'basic' | 'post' | 'none';
  redirectUri: string;
  scopes: string[];
  timeoutSeconds: number;
  /** For each fact, the claims that may hold it. The first one present counts. */
  claims: Record<keyof typeof CLAIMS, string[]>;
  adminRoles: string[];
  adminSubjects: string[];
  /** Only for a role claim that the operator named: an access token's `roles` may be meant for another service. */
  rolesFromAccessToken: boolean;
  /** Undefined admits everyone whom the provider does. */
  allowed: AllowLists | undefined;
}

const OIDC = 'GNEXUS_CREDS_OIDC_';

/** Half a configuration must not pass for local sign-in. */
function addressIn(env: Environment, prefix: string, name: string): URL | undefined {
  const stray = ['CLIENT_ID', 'CLIENT_SECRET'].find((setting) => env.text(prefix + setting));
  if (stray) env.required(prefix + name, `when ${prefix}${stray} is`);
  const url = env.url(prefix + name);
  if (url && (url.search || url.hash || url.username || url.pathname.includes('/.well-known/'))) {
    throw new OperatorError(
      `${prefix}${name} must be the provider's own address, with no query, user name or /.well-known/ part.`,
    );
  }
  return url;
}

function readRedirectUri(env: Environment, publicUrl: string): string {
  const expected = `${publicUrl}/auth/callback`;
  if ((env.url(`${GNEXUS_AUTH}REDIRECT_URI`)?.href ?? expected) === expected) return expected;
  throw new OperatorError(
    `${GNEXUS_AUTH}REDIRECT_URI must be ${expected}, where this server takes the code.`,
  );
}

function requireSafeForProduction(provider: Provider, prefix: string): void {
  const addresses = [provider.url.href, ...Object.values(provider.endpoints ?? {})].map(
    (url) => new URL(url),
  );
  const plain = addresses.find((url) => url.protocol !== 'https:' && !LOOPBACK_NAME.test(url.hostname));
  if (plain) throw new OperatorError(`Production needs HTTPS to the sign-in provider, not ${plain.origin}.`);
  if (provider.clientAuth !== 'none')
    refuseWeakSecret(`${prefix}CLIENT_SECRET`, provider.clientSecret, SHARED_SECRET_MIN_LENGTH);
}

/** Undefined selects local sign-in. */
export function readProvider(env: Environment, publicUrl: string, production: boolean): Provider | undefined {
  const [gnexus, oidc] = [addressIn(env, GNEXUS_AUTH, 'BASE_URL'), addressIn(env, OIDC, 'ISSUER')];
  if (gnexus && oidc)
    throw new OperatorError(`Set either ${GNEXUS_AUTH}BASE_URL or ${OIDC}ISSUER, not both.`);
  const url = gnexus ?? oidc;
  if (!url) return undefined;

  const prefix = gnexus ? GNEXUS_AUTH : OIDC;
  const required = (name: string): string => env.required(prefix + name, 'to sign in through a provider');
  const clientAuth = env.choice<Provider['clientAuth']>(
    `${prefix}CLIENT_AUTH`,
    gnexus ? ['post', 'basic', 'none'] : ['basic', 'post', 'none'],
  );
  const claims = Object.entries(CLAIMS).map(([fact, names]) => [
    fact,
    env.list(`${prefix}${fact.toUpperCase()}_CLAIM`, names),
  ]);
  const scopes = env.list(`${prefix}SCOPES`, ['openid', 'email', 'profile']);
  const provider: Provider = {
    mode: gnexus ? 'gnexus-auth' : 'oidc',
    prefix,
    url,
    issuer: (env.url(`${prefix}ISSUER`) ?? url).href.replace(/\/+$/, ''),
    endpoints: gnexus && readGnexusEndpoints(env, gnexus),
    clientId: required('CLIENT_ID'),
    clientSecret: clientAuth === 'none' ? '' : required('CLIENT_SECRET'),
    clientAuth,
    redirectUri: readRedirectUri(env, publicUrl),
    scopes: oidc ? [...new Set(['openid', ...scopes])] : scopes,
    timeoutSeconds: env.integer(`${prefix}TIMEOUT_SECONDS`, 8, 1, 60),
    claims: Object.fromEntries(claims) as Provider['claims'],
    adminRoles: namesIn(env.text(`${prefix}ADMIN_ROLES`) ?? 'admin'),
    adminSubjects: namesIn(env.text(`${prefix}ADMIN_SUBJECTS`)),
    rolesFromAccessToken: env.text(`${prefix}ROLE_CLAIM`) !== undefined,
    allowed: readAllowLists(env, prefix, gnexus ? OIDC : GNEXUS_AUTH),
  };
  if (production) requireSafeForProduction(provider, prefix);
  return provider;
}
