import type { Secret } from '../../contract/secrets.ts';
import { failedWith, type Failure } from '../failure.ts';
import type { Api } from './api.ts';
import { findByTitle, findField, findSecret, looksLikeId } from './find-secret.ts';
import { withPassphrase, type PassphraseOption } from './passphrase.ts';

export interface RevealOptions extends PassphraseOption {
  /** Shown to the owner if they must approve. */
  reason?: string;
}

export interface Wanted {
  /** Recorded in the audit log. */
  intent: string;
  /** Default: all. */
  fields?: string[];
  versionId?: string;
}

export function reveal(
  api: Api,
  { id, title }: Pick<Secret, 'id' | 'title'>,
  { intent, fields, versionId }: Wanted,
  options: RevealOptions,
): Promise<Secret> {
  const path = `/secrets/${id}${versionId ? `/versions/${versionId}` : ''}/reveal`;
  return withPassphrase(title, options, (passphrase) =>
    api.call<Secret>('POST', path, { intent, fields, reason: options.reason, passphrase }),
  );
}

/** One reveal, of only the fields that are wanted. By id it needs no `read` scope. */
export async function revealByName(
  api: Api,
  titleOrId: string,
  wanted: Wanted,
  options: RevealOptions,
): Promise<Secret> {
  let refusedById: Failure | undefined;
  try {
    if (looksLikeId(titleOrId))
      return await reveal(api, { id: titleOrId, title: titleOrId }, wanted, options);
  } catch (error) {
    // It may be a title after all, or a field may be missing or percent-encoded. Reading the secret tells.
    if (!failedWith(error, 'secret_not_found', 'validation_error')) throw error;
    refusedById = error;
  }
  const find = refusedById?.code === 'validation_error' ? findSecret : findByTitle;
  const secret = await find(api, titleOrId).catch((error: unknown) => {
    if (!failedWith(error, 'insufficient_scope')) throw error;
    error.advice.push('Or name the secret by its id: only finding it by title needs the scope read.');
    throw refusedById ?? error;
  });
  const fields = wanted.fields && [...new Set(wanted.fields.map((name) => findField(secret, name).name))];
  return reveal(api, secret, { ...wanted, fields }, options);
}
