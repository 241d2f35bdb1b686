import type { CompanySecret, OpenedCompanySecret } from '@contract/company.ts';
import { request } from '../api/http.ts';
import { withPassphrase } from '../values/passphrases.ts';

export const COMPANY_SECRETS = '/api/secrets';
export const pathOf = (slug: string): string => `${COMPANY_SECRETS}/${encodeURIComponent(slug)}`;

/** A header cannot carry every character, so the passphrase travels percent-encoded. */
export function requestUnlocked<Reply>(
  secret: CompanySecret,
  needed: boolean,
  method: string,
  path: string,
  body?: unknown,
): Promise<Reply> {
  return withPassphrase({ id: secret.id, title: secret.slug }, needed, (passphrase) =>
    request<Reply>(method, path, {
      body,
      headers: passphrase ? { 'masterpwd-encoded': encodeURIComponent(passphrase) } : {},
    }),
  );
}

export async function openValue(secret: CompanySecret, intent: 'view' | 'copy'): Promise<string> {
  const path = `${pathOf(secret.slug)}?intent=${intent}`;
  return (await requestUnlocked<OpenedCompanySecret>(secret, secret.masterEncryption, 'GET', path)).value;
}
