import { randomUUID } from 'node:crypto';
import type { Me, User } from '../../contract/account.ts';
import type { Standing } from '../../core/admission.ts';
import type { Caller } from '../../core/caller.ts';
import type { Core } from '../../core/core.ts';
import type { Trx } from '../../db/database.ts';
import type { Row } from '../../db/tables.ts';
import { lockSubject } from '../../db/transaction.ts';

export type UserRow = Row<'users'>;

/** Who someone is. Never their email, which a provider may let anyone claim. */
export type Identity = Pick<UserRow, 'issuer' | 'subject'>;

export type Profile = Pick<
  UserRow,
  'email' | 'display_name' | 'avatar_url' | 'locale' | 'role' | 'company_vault_id'
>;

const EMPTY_PROFILE: Profile = {
  email: null,
  display_name: null,
  avatar_url: null,
  locale: null,
  role: 'user',
  company_vault_id: null,
};

/** Locks the user, and the identity too: nobody else can take it until the transaction ends. */
export async function findUser(trx: Trx, identity: Identity): Promise<UserRow | undefined> {
  await lockSubject(trx, `user:${JSON.stringify([identity.issuer, identity.subject])}`);
  return trx
    .selectFrom('users')
    .selectAll()
    .where('issuer', '=', identity.issuer)
    .where('subject', '=', identity.subject)
    .forNoKeyUpdate()
    .executeTakeFirst();
}

/** The user with this identity, locked. On first sight they are created with `profile`, a vault and a key. */
export async function findOrCreateUser(
  core: Core,
  trx: Trx,
  identity: Identity,
  profile: Partial<Profile & Standing>,
): Promise<UserRow> {
  const known = await findUser(trx, identity);
  if (known) return known;
  const vaultId = await core.keys.createVault(trx, null);
  return trx
    .insertInto('users')
    .values({
      ...EMPTY_PROFILE,
      ...profile,
      ...identity,
      id: randomUUID(),
      vault_id: vaultId,
      status: 'active',
      created_at: new Date(),
    })
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** The id of the company's vault, which is created with its first member. */
export async function findOrCreateCompany(core: Core, trx: Trx, name: string): Promise<string> {
  await lockSubject(trx, `company:${name}`);
  const known = await trx.selectFrom('vaults').select('id').where('company', '=', name).executeTakeFirst();
  return known?.id ?? core.keys.createVault(trx, name);
}

export function presentUser(user: UserRow): User {
  return {
    id: user.id,
    email: user.email,
    display_name: user.display_name,
    avatar_url: user.avatar_url,
    locale: user.locale,
    role: user.role,
    status: user.status,
    created_at: user.created_at.toISOString(),
    last_seen_at: user.last_seen_at?.toISOString() ?? null,
  };
}

export async function describeCaller({ db, config }: Core, caller: Caller): Promise<Me> {
  const user = await db
    .selectFrom('users')
    .leftJoin('vaults', 'vaults.id', 'users.company_vault_id')
    .selectAll('users')
    .select('vaults.company')
    .where('users.id', '=', caller.userId)
    .executeTakeFirstOrThrow();
  const { company_vault_id: id, company: name } = user;
  const limits = caller.token?.restrictions;
  return {
    ...presentUser(user),
    channel: caller.channel,
    scopes: [...caller.scopes],
    token: caller.token && { id: caller.token.id, name: caller.token.name },
    limited_to: limits ? { categories: limits.categories, tags: limits.tags } : null,
    company: config.companySecrets && id && name ? { id, name } : null,
    features: { company_secrets: config.companySecrets, private_bindings: config.allowPrivateBindings },
    public_url: config.publicUrl,
  };
}
