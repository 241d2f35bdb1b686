// The one access policy. Every rule about who may see or do what is here, for every channel.
import { sql, type RawBuilder, type SqlBool } from 'kysely';
import { ApiError } from '../contract/errors.ts';
import type { AgentUse, Scope } from '../contract/vocabulary.ts';
import type { Restrictions, Row } from '../db/tables.ts';
import type { Caller } from './caller.ts';
import { perMinute, sensitiveMeter, type RateLimit } from './meter.ts';

type Guarded = Pick<
  Row<'secrets'>,
  'id' | 'vault_id' | 'category' | 'tags' | 'archived' | 'allow_ui' | 'allow_rest_api' | 'allow_mcp'
>;

export const secretNotFound = (): ApiError => new ApiError('secret_not_found', 'Secret not found');
export const forbidden = (message: string): ApiError => new ApiError('forbidden', message);

/** Anything on MCP is an agent, and so is an agent's token on REST: a shell and `curl` gain it nothing. */
export function isAgent({ channel, token, scopes }: Caller): boolean {
  return channel === 'mcp' || (token !== null && scopes.includes('mcp') && !scopes.includes('admin'));
}

/** The tokens that `isAgent` holds for on every channel, as a condition on the table `api_tokens`. */
export const AGENT_TOKEN = sql<SqlBool>`('mcp' = any(scopes) and not 'admin' = any(scopes))`;

/** The browser extension is the web app's reach into other sites, so what is closed to the one is closed to the other. */
export const isExtension = (caller: Caller): boolean => caller.token?.kind === 'extension';

export function hasScope(caller: Caller, scope: Scope): boolean {
  return caller.scopes.includes(scope);
}

export function requireScope(caller: Caller, ...scopes: Scope[]): void {
  const needed: Scope[] = caller.channel === 'mcp' ? ['mcp', ...scopes] : scopes;
  const missing = needed.filter((scope) => !hasScope(caller, scope));
  if (missing.length > 0) {
    throw new ApiError('insufficient_scope', `This token lacks the scope ${missing.join(' and ')}.`, {
      required: missing,
    });
  }
}

export function requireSession(caller: Caller): void {
  if (caller.token) throw forbidden('Only the signed-in owner can do this, not a token.');
}

/** While proof of a person is on, no token does what takes it, whatever its scopes. Gives the login session's id. */
export function refuseTokenWithoutPerson({ sessionId }: Caller, loosened?: string[]): string {
  if (sessionId !== null) return sessionId;
  const deed = loosened ? `widen access (${loosened.join(', ')})` : 'do this';
  throw forbidden(`Proof of a person is on, so a token cannot ${deed}. The owner can, in the web app.`);
}

export function hasAccountPower(caller: Caller): boolean {
  return hasScope(caller, 'admin') && !caller.token?.restrictions;
}

/** For what touches the whole account, and so would reach past a narrow token's limits. */
export function requireAccountPower(caller: Caller, ...scopes: Scope[]): void {
  requireScope(caller, 'admin', ...scopes);
  if (caller.token?.restrictions)
    throw forbidden('A token that is limited to some secrets cannot act on the whole account.');
}

export function requireAdministrator(caller: Caller): void {
  requireAccountPower(caller);
  if (caller.role !== 'admin') throw forbidden('This needs the admin role.');
}

export function refuseAgent(caller: Caller, action: string): void {
  if (isAgent(caller)) throw forbidden(`An agent cannot ${action}. Ask the owner to do it in the web app.`);
}

function withinRestrictions(
  limits: Restrictions,
  secret: Pick<Guarded, 'id' | 'category' | 'tags'>,
): boolean {
  return (
    limits.secret_ids.includes(secret.id) ||
    (secret.category !== null && limits.categories.includes(secret.category)) ||
    secret.tags.some((tag) => limits.tags.includes(tag))
  );
}

export function isInReach(caller: Caller, secret: Pick<Guarded, 'id' | 'category' | 'tags'>): boolean {
  return !caller.token?.restrictions || withinRestrictions(caller.token.restrictions, secret);
}

/** The flags that a secret must have for this caller. `canSee` and `visibleTo` both read them from here. */
function requiredFlags(
  caller: Caller,
): ['allow_ui' | 'allow_rest_api' | 'allow_mcp' | 'archived', boolean][] {
  const flags: ReturnType<typeof requiredFlags> = [];
  if (caller.channel === 'rest') flags.push(['allow_rest_api', true]);
  if (isExtension(caller)) flags.push(['allow_ui', true]);
  if (isAgent(caller)) flags.push(['allow_mcp', true], ['archived', false]);
  return flags;
}

export function canSee(caller: Caller, secret: Guarded): boolean {
  return (
    secret.vault_id === caller.vaultId &&
    requiredFlags(caller).every(([flag, value]) => secret[flag] === value) &&
    isInReach(caller, secret)
  );
}

/** Whether `visibleTo` names only columns that `secret_counts` has too. */
export const fitsCounts = (caller: Caller): boolean => !caller.token?.restrictions && !isExtension(caller);

/** `canSee` as a condition on the table `secrets`. */
export function visibleTo(caller: Caller): RawBuilder<SqlBool> {
  const limits = caller.token?.restrictions;
  const conditions = [
    sql`vault_id = ${caller.vaultId}`,
    ...requiredFlags(caller).map(([flag, value]) => sql`${sql.ref(flag)} = ${sql.lit(value)}`),
  ];
  if (limits) {
    conditions.push(
      sql`(secrets.id = any(${limits.secret_ids}::uuid[]) or category = any(${limits.categories}::text[]) or tags && ${limits.tags}::text[])`,
    );
  }
  return sql`(${sql.join(conditions, sql` and `)})`;
}

/** With `allow_ui` off, the web app still shows the secret and its flags, but none of its values. */
export function maySeeValues(caller: Caller, secret: Pick<Guarded, 'allow_ui'>): boolean {
  return caller.channel !== 'ui' || secret.allow_ui;
}

/** `maySeeValues` as a condition on the table `secrets`. */
export function valuesVisibleTo(caller: Caller): RawBuilder<SqlBool> {
  return caller.channel === 'ui' ? sql`allow_ui` : sql`true`;
}

/**
 * Search must not spell out, letter by letter, a value that is kept from the caller. Gives the condition under which
 * a secret's whole search text is open to them, and how many of its sections are open otherwise.
 */
export function searchAccess(caller: Caller): { whole: RawBuilder<SqlBool>; otherwise: 1 | 2 } | undefined {
  if (isAgent(caller)) return { whole: sql`agent_reveal = 'allow' and sealed_lock is null`, otherwise: 2 };
  return caller.channel === 'ui' ? { whole: sql`allow_ui`, otherwise: 1 } : undefined;
}

type Openable = Pick<Row<'secrets'>, 'allow_ui' | 'expires_at' | 'sealed_lock' | 'agent_reveal'>;

/** What must hold before a value is decrypted for any purpose: a reveal, a use or a TOTP code. */
export function requireOpenable(caller: Caller, secret: Openable): void {
  if (!maySeeValues(caller, secret))
    throw forbidden('This secret is closed to the web app. Turn on allow_ui to open it.');
  if (secret.sealed_lock) refuseAgent(caller, 'open a secret that has a passphrase');
  if (secret.expires_at && secret.expires_at.getTime() <= Date.now()) {
    throw new ApiError('secret_expired', 'Secret has expired', {
      expires_at: secret.expires_at.toISOString(),
    });
  }
}

/** Throws unless this caller may have the value itself. Returns whether the owner must approve first. */
export function authoriseReveal(caller: Caller, secret: Openable): { needsApproval: boolean } {
  requireScope(caller, 'reveal');
  requireOpenable(caller, secret);
  const rule = isAgent(caller) ? secret.agent_reveal : 'allow';
  if (rule === 'never') {
    throw forbidden(
      'The owner does not let agents reveal this secret. If it has bindings, use it without revealing it.',
    );
  }
  return { needsApproval: rule === 'ask' };
}

export function mayRevealFreely(caller: Caller, secret: Openable): boolean {
  return hasScope(caller, 'reveal') && (!isAgent(caller) || secret.agent_reveal === 'allow');
}

/** Which of this caller's requests with the secret wait for the owner. */
export function useRuleFor(caller: Caller, secret: Pick<Row<'secrets'>, 'agent_use'>): AgentUse {
  return isAgent(caller) ? secret.agent_use : 'allow';
}

/** Throws unless this caller may change the secret. Returns whether the owner must approve first. */
export function authoriseChange(
  caller: Caller,
  secret: Pick<Row<'secrets'>, 'agent_write'>,
): { needsApproval: boolean } {
  const rule = isAgent(caller) ? secret.agent_write : 'allow';
  if (rule === 'never')
    throw forbidden('The owner does not let agents change this secret. Ask them to do it in the web app.');
  return { needsApproval: rule === 'ask' };
}

/** Settings that decide who reaches a secret, and when. They are the owner's. */
export const OWNER_SETTINGS = [
  'allow_ui',
  'allow_rest_api',
  'allow_mcp',
  'agent_reveal',
  'agent_use',
  'agent_write',
  'bindings',
  'ssh_key',
  'expires_at',
];

/** `changed` names the metadata that differs from the defaults, or from what is stored. */
export function authoriseMetadata(caller: Caller, changed: string[], when: 'create' | 'update'): void {
  // A date on an agent's own new secret only narrows access.
  const settings = changed.filter(
    (key) => OWNER_SETTINGS.includes(key) && (when === 'update' || key !== 'expires_at'),
  );
  if (settings.length > 0) refuseAgent(caller, `set ${settings.join(', ')}`);
  if (when === 'create') return;
  // Whoever can point a binding at their own server can read the value.
  // Whoever can turn signing on can do all that the key can.
  if (changed.includes('bindings') || changed.includes('ssh_key')) requireScope(caller, 'reveal');
  if (caller.token?.restrictions && (changed.includes('tags') || changed.includes('category'))) {
    throw forbidden('A token that is limited to some secrets cannot change their tags or category.');
  }
}

/** Whether a URL that this caller adds to a secret waits for the owner. It could bring them a value they cannot reveal. */
export function writesUnconfirmedUrls(caller: Caller): boolean {
  return isAgent(caller) || (caller.token !== null && !hasScope(caller, 'reveal'));
}

/** Whoever can confirm a URL can have the value sent to their own server. */
export function authoriseUrlConfirmation(caller: Caller, secret: Pick<Guarded, 'allow_ui'>): void {
  requireScope(caller, 'write', 'reveal');
  refuseAgent(caller, 'confirm a URL');
  if (!maySeeValues(caller, secret))
    throw forbidden('This secret is closed to the web app. Turn on allow_ui to confirm its URLs.');
}

interface Grant {
  scopes: readonly Scope[];
  expiresAt: Date | null;
  restrictions: Restrictions | null;
  requestsPerMinute: number | null;
}

/** A token never makes one that can do more, reach further, go faster or live longer than itself. */
export function authoriseNewToken(caller: Caller, grant: Grant, serverLimit: RateLimit): void {
  requireScope(caller, 'admin');
  if (!caller.token) return;
  const extra = grant.scopes.filter((scope) => !hasScope(caller, scope));
  if (extra.length > 0) throw forbidden(`A token cannot grant a scope that it lacks: ${extra.join(', ')}.`);
  const { expiresAt, restrictions: own } = caller.token;
  if (expiresAt && !(grant.expiresAt && grant.expiresAt <= expiresAt)) {
    throw forbidden(`The new token must expire by ${expiresAt.toISOString()}, as this one does.`);
  }
  const ownRate = perMinute(sensitiveMeter(caller, serverLimit));
  if ((grant.requestsPerMinute ?? perMinute(serverLimit)) > ownRate) {
    throw forbidden(`A token cannot grant more requests a minute than its own ${Math.floor(ownRate)}.`);
  }
  const wanted = grant.restrictions;
  const kinds = ['secret_ids', 'categories', 'tags'] as const;
  if (own && !(wanted && kinds.every((kind) => wanted[kind].every((entry) => own[kind].includes(entry))))) {
    throw forbidden(
      'The new token must be limited to secrets, categories and tags that this one is limited to.',
    );
  }
}

/** The owner may give a program less than is on offer, but never more, and an agent stays an agent. */
export function authoriseConnection(
  caller: Caller,
  offered: readonly Scope[],
  given: readonly Scope[],
): void {
  requireSession(caller);
  const extra = given.filter((scope) => !offered.includes(scope));
  if (extra.length > 0) throw forbidden(`This program cannot be given the scope ${extra.join(' or ')}.`);
  if (offered.includes('mcp') && !given.includes('mcp')) throw forbidden('An agent must have the scope mcp.');
}

/** The same caller, acting in their company's vault. A non-member learns nothing, not even that a slug exists. */
export function asCompanyMember(caller: Caller, ...scopes: Scope[]): Caller {
  refuseAgent(caller, 'reach company secrets');
  if (caller.token?.restrictions)
    throw forbidden('A token that is limited to some secrets cannot reach company secrets.');
  requireScope(caller, ...scopes);
  if (!caller.companyVaultId) throw secretNotFound();
  return { ...caller, vaultId: caller.companyVaultId };
}

/** The server itself, acting in the caller's vault to keep what would otherwise be lost. Nothing it reads may go to them. */
export function asKeeper(caller: Caller): Caller {
  return { ...caller, channel: 'system', token: null, scopes: [] };
}
