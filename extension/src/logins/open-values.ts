// The only two requests that bring a value. The server records each.
import type { TotpCode } from '@contract/agents.ts';
import { asOneLine } from '@contract/login-fields.ts';
import type { Secret } from '@contract/secrets.ts';
import type { Connection } from '../server/connection.ts';
import { request } from '../server/request.ts';
import { accountOf } from './account.ts';

export interface Opening {
  secret: Secret;
  /** Where the value goes, for the audit log. */
  reason: string;
  passphrase?: string | undefined;
  /** Default: the current version. */
  versionId?: string | undefined;
}

type Part = 'username' | 'password';

export async function revealParts(
  connection: Connection,
  { secret, reason, passphrase, versionId }: Opening,
  parts: Part[],
): Promise<Partial<Record<Part, string>>> {
  const account = accountOf(secret);
  const body = { fields: parts.map((part) => account[part]?.name), intent: 'fill', reason, passphrase };
  const path = `/secrets/${secret.id}${versionId ? `/versions/${versionId}` : ''}/reveal`;
  const { fields } = await request<Secret>(connection, 'POST', path, body);
  function valueOf(part: Part): string | undefined {
    const value = fields.find(({ name }) => name === account[part]?.name)?.value;
    return typeof value === 'string' ? asOneLine(value) : undefined;
  }
  return Object.fromEntries(parts.map((part) => [part, valueOf(part)]));
}

export function currentCode(connection: Connection, opening: Opening): Promise<TotpCode> {
  const { secret, reason, passphrase } = opening;
  const body = { field: accountOf(secret).seed, reason, passphrase };
  return request(connection, 'POST', `/secrets/${secret.id}/totp`, body);
}
