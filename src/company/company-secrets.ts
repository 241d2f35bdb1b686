import type {
  CompanyListQuery,
  CompanyPage,
  CompanySecret,
  CreateCompanySecretInput,
  OpenedCompanySecret,
  UpdateCompanySecretInput,
} from '../contract/company.ts';
import { ApiError, invalid } from '../contract/errors.ts';
import { parseOrRefuse } from '../contract/primitives.ts';
import { newPassphrase } from '../contract/secrets.ts';
import { foldForSearch } from '../contract/text.ts';
import type { Caller } from '../core/caller.ts';
import type { Core } from '../core/core.ts';
import { asCompanyMember } from '../core/policy.ts';
import { containing, readPage } from '../db/paging.ts';
import { violates } from '../db/pool.ts';
import { createSecret } from '../vault/create-secret.ts';
import { deleteSecret } from '../vault/delete-secret.ts';
import { revealSecret } from '../vault/reveal-secret.ts';
import { updateSecret } from '../vault/update-secret.ts';
import {
  actOn,
  companySecrets,
  findBySlug,
  numberedPage,
  presentCompanySecret,
  VALUE_FIELD,
} from './company-records.ts';

type Protection = Pick<UpdateCompanySecretInput, 'masterEncryption' | 'masterPassword'>;

/** The passphrase to set, null for none, or undefined to leave things as they are. */
function wantedPassphrase(
  { masterEncryption, masterPassword }: Protection,
  header: string | undefined,
  isProtected: boolean,
): string | null | undefined {
  if (masterEncryption === false) return null;
  if (!masterPassword && (!masterEncryption || isProtected)) return undefined;
  const wanted = masterPassword || header;
  if (wanted === undefined)
    throw invalid('masterPassword', 'should not be empty when masterEncryption is true');
  return parseOrRefuse(newPassphrase, wanted, ['masterPassword']);
}

export async function createCompanySecret(
  core: Core,
  caller: Caller,
  input: CreateCompanySecretInput,
  header: string | undefined,
): Promise<CompanySecret> {
  const member = asCompanyMember(caller, 'write');
  try {
    await createSecret(core, member, {
      title: input.slug,
      fields: [{ name: VALUE_FIELD, value: input.value }],
      expires_at: input.expiresAt,
      passphrase: wantedPassphrase(input, header, false),
    });
  } catch (error) {
    throw violates(error, 'secrets_slug')
      ? new ApiError('conflict', 'Secret with this slug already exists in your company')
      : error;
  }
  return findBySlug(core, member, input.slug);
}

export function listCompanySecrets(
  { db }: Core,
  caller: Caller,
  query: CompanyListQuery,
): Promise<CompanyPage<CompanySecret>> {
  const matching = companySecrets(db, asCompanyMember(caller, 'read'))
    .where('title_key', 'like', containing(foldForSearch(query.search?.trim() ?? '')))
    .orderBy('title_key')
    .orderBy('id');
  return numberedPage(query, (page) => readPage(matching, page, presentCompanySecret));
}

export function describeCompanySecret(core: Core, caller: Caller, slug: string): Promise<CompanySecret> {
  return findBySlug(core, asCompanyMember(caller, 'read'), slug);
}

export function openCompanySecret(
  core: Core,
  caller: Caller,
  slug: string,
  intent: 'view' | 'copy',
  passphrase: string | undefined,
): Promise<OpenedCompanySecret> {
  return actOn(core, caller, { slug, scope: 'reveal', action: intent }, async (member, secret) => {
    const { fields } = await revealSecret(core, member, secret.id, { intent, passphrase });
    const now = new Date();
    await core.db.updateTable('secrets').set({ last_accessed_at: now }).where('id', '=', secret.id).execute();
    return { ...secret, lastAccessedAt: now.toISOString(), value: fields[0]?.value ?? '' };
  });
}

export function updateCompanySecret(
  core: Core,
  caller: Caller,
  slug: string,
  input: UpdateCompanySecretInput,
  header: string | undefined,
): Promise<CompanySecret> {
  return actOn(core, caller, { slug, scope: 'write', action: 'update' }, async (member, secret) => {
    if (Object.keys(input).length === 0) throw invalid('value', 'should not be empty');
    await updateSecret(core, member, secret.id, {
      fields: input.value === undefined ? undefined : [{ name: VALUE_FIELD, value: input.value }],
      expires_at: input.expiresAt,
      passphrase: secret.masterEncryption ? header : undefined,
      new_passphrase: wantedPassphrase(input, header, secret.masterEncryption),
    });
    return findBySlug(core, member, slug);
  });
}

export function deleteCompanySecret(core: Core, caller: Caller, slug: string): Promise<void> {
  return actOn(core, caller, { slug, scope: 'write', action: 'delete' }, (member, secret) =>
    deleteSecret(core, member, secret.id),
  );
}
