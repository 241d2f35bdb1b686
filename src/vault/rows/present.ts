import type { Field, Secret } from '../../contract/secrets.ts';
import { offersCode } from '../../contract/totp-seed.ts';
import type { Caller } from '../../core/caller.ts';
import { isExtension, maySeeValues } from '../../core/policy.ts';
import type { StoredField } from '../../db/tables.ts';
import { SECRET_COLUMNS, type SecretRow } from '../access/find-secret.ts';

const INTERNAL = ['vault_id', 'unconfirmed_urls', 'history_bytes'] as const;

/** What a reply is built from. A list reads no more, since each column of each row has to be parsed. */
export type Presentable = Omit<SecretRow, (typeof INTERNAL)[number]>;
export const PRESENTED_COLUMNS = SECRET_COLUMNS.filter((column) =>
  INTERNAL.every((name) => column !== `secrets.${name}`),
);

/** Fields outside a reveal: a value shows only if it is neither encrypted nor masked. */
export function closedFields(fields: StoredField[], showVisible: boolean): Field[] {
  return fields.map(({ name, encrypted, masked, value }, position) => ({
    name,
    value: showVisible && !encrypted && !masked ? (value ?? null) : null,
    encrypted,
    masked,
    position,
  }));
}

/** The allow-list of what a reply says about a secret. */
export function secretWith(secret: Presentable, fields: Field[]): Secret {
  return {
    id: secret.id,
    title: secret.title,
    purpose: secret.purpose,
    category: secret.category,
    tags: secret.tags,
    source: secret.source,
    notes: secret.notes,
    status: secret.status,
    archived: secret.archived,
    allow_ui: secret.allow_ui,
    allow_rest_api: secret.allow_rest_api,
    allow_mcp: secret.allow_mcp,
    agent_reveal: secret.agent_reveal,
    agent_use: secret.agent_use,
    agent_write: secret.agent_write,
    bindings: secret.bindings,
    ssh_key: secret.ssh_key,
    ssh_public_key: secret.ssh_public_key,
    expires_at: secret.expires_at?.toISOString() ?? null,
    has_passphrase: secret.sealed_lock !== null,
    revision: secret.revision,
    version_id: secret.version_id,
    version_number: secret.version_number,
    created_at: secret.created_at.toISOString(),
    updated_at: secret.updated_at.toISOString(),
    fields,
  };
}

export function presentSecret(caller: Caller, secret: Presentable & { fields: StoredField[] }): Secret {
  const seesValues = maySeeValues(caller, secret);
  const presented = secretWith(secret, closedFields(secret.fields, seesValues));
  const isPerson = !caller.token || isExtension(caller);
  if (!isPerson || !seesValues || secret.fields.every(({ totp }) => totp === undefined)) return presented;
  const withCodes = secret.fields.filter((field) => field.totp ?? offersCode(field));
  return { ...presented, totp_fields: withCodes.map(({ name }) => name) };
}
