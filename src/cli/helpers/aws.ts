import { fieldCalled } from '../../contract/login-fields.ts';
import type { Field, Secret } from '../../contract/secrets.ts';
import { connect } from '../client/api.ts';
import { fieldList, findPinnedSecret } from '../client/find-secret.ts';
import { Failure } from '../failure.ts';
import { valuesOf } from './named-fields.ts';

/** The key's id, the key, and the session token if there is one. */
export function awsFields(secret: Secret): (Field | undefined)[] {
  const fields = ['access_key_id', 'secret_access_key', 'session_token'].map((name) =>
    fieldCalled(secret, name, `aws_${name}`),
  );
  if (fields[0] && fields[1]) return fields;
  throw new Failure(
    'field_not_found',
    `“${secret.title}” needs the fields access_key_id and secret_access_key.`,
    [fieldList(secret)],
  );
}

/** Prints what `credential_process` expects. */
export async function awsCredentials(name: string): Promise<void> {
  const api = await connect();
  const secret = await findPinnedSecret(api, name);
  const [id, key, session] = await valuesOf(api, secret, 'aws-credentials', awsFields(secret));
  const credentials = {
    Version: 1,
    AccessKeyId: id?.trim(),
    SecretAccessKey: key?.trim(),
    SessionToken: session?.trim() || undefined,
    Expiration: secret.expires_at ?? undefined,
  };
  process.stdout.write(`${JSON.stringify(credentials)}\n`);
}
