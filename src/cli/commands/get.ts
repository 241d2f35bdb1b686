import type { Secret } from '../../contract/secrets.ts';
import { connect, type Api } from '../client/api.ts';
import { fieldList, findField, findSecret } from '../client/find-secret.ts';
import { locateTarget } from '../client/locate.ts';
import { reveal, revealByName, type RevealOptions } from '../client/reveal.ts';
import { usageError } from '../failure.ts';
import { printValue, type JsonOption } from '../terminal/output.ts';

export interface GetOptions extends JsonOption, RevealOptions {
  atVersion?: number;
}

async function revealField(
  api: Api,
  name: string,
  field: string | undefined,
  options: GetOptions,
): Promise<Secret> {
  const { atVersion } = options;
  if (field !== undefined && atVersion === undefined) {
    return revealByName(api, name, { intent: 'get', fields: [field] }, options);
  }
  const secret = await findSecret(api, name);
  const version =
    atVersion === undefined
      ? undefined
      : await (await import('./history.ts')).findVersion(api, secret, atVersion);
  const shape = { title: secret.title, fields: (version ?? secret).fields };
  const wanted = field ?? (shape.fields.length === 1 ? shape.fields[0]?.name : undefined);
  if (wanted === undefined)
    throw usageError(`Name the field of “${secret.title}” to print.`, fieldList(shape));
  return reveal(
    api,
    secret,
    { intent: 'get', fields: [findField(shape, wanted).name], versionId: version?.id },
    options,
  );
}

export async function get(
  target: string,
  fieldArgument: string | undefined,
  options: GetOptions,
): Promise<void> {
  const api = await connect();
  const { secret: name, field } = await locateTarget(api, target, fieldArgument);
  const { id, title, version_number, fields } = await revealField(api, name, field, options);
  const value = fields[0]?.value ?? '';
  printValue(options, { id, title, version_number, field: fields[0]?.name, value }, value);
}
