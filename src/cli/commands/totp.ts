import type { TotpCode } from '../../contract/agents.ts';
import { connect } from '../client/api.ts';
import { findField, findSecret, looksLikeId } from '../client/find-secret.ts';
import { locateTarget } from '../client/locate.ts';
import { withPassphrase } from '../client/passphrase.ts';
import type { RevealOptions } from '../client/reveal.ts';
import { printValue, tell, type JsonOption } from '../terminal/output.ts';

export type TotpOptions = JsonOption & RevealOptions;

export async function totp(
  target: string,
  fieldArgument: string | undefined,
  options: TotpOptions,
): Promise<void> {
  const api = await connect();
  const { secret: name, field: wanted } = await locateTarget(api, target, fieldArgument);
  // By id it needs no `read` scope.
  const secret = looksLikeId(name) ? undefined : await findSecret(api, name);
  const field = secret && wanted !== undefined ? findField(secret, wanted).name : wanted;
  const result = await withPassphrase(name, options, (passphrase) =>
    api.call<TotpCode>('POST', `/secrets/${secret?.id ?? name}/totp`, {
      field,
      reason: options.reason,
      passphrase,
    }),
  );
  printValue(options, result, result.code);
  if (process.stdout.isTTY && !options.json) tell(`Valid for ${result.expires_in} s.`);
}
