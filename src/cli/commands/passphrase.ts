import { connect } from '../client/api.ts';
import { findSecret } from '../client/find-secret.ts';
import type { PassphraseOption } from '../client/passphrase.ts';
import { update } from '../client/update.ts';
import { print, type JsonOption } from '../terminal/output.ts';
import { chooseSecretPassphrase, type NewPassphraseOption } from '../values/new-passphrase.ts';

export type PassphraseOptions = JsonOption & PassphraseOption & NewPassphraseOption;

export async function setPassphrase(name: string, options: PassphraseOptions): Promise<void> {
  const api = await connect();
  const secret = await findSecret(api, name);
  const saved = await update(api, secret, { new_passphrase: await chooseSecretPassphrase(options) }, options);
  print(options, saved, () => [
    `${secret.has_passphrase ? 'Changed' : 'Set'} the passphrase of “${saved.title}”.`,
  ]);
}

export async function removePassphrase(name: string, options: PassphraseOptions): Promise<void> {
  const api = await connect();
  const secret = await findSecret(api, name);
  const saved = await update(api, secret, { new_passphrase: null }, options);
  print(options, saved, () => [
    secret.has_passphrase
      ? `Removed the passphrase of “${saved.title}”.`
      : `“${saved.title}” has no passphrase.`,
  ]);
}
