import type { Field, Secret } from '../../contract/secrets.ts';
import type { Api } from '../client/api.ts';
import { reveal } from '../client/reveal.ts';

/** One reveal of just these fields. Gives their values in the same order. */
export async function valuesOf(
  api: Api,
  secret: Secret,
  intent: string,
  fields: (Field | undefined)[],
  reason?: string,
): Promise<(string | undefined)[]> {
  const names = fields.flatMap((field) => field?.name ?? []);
  const revealed = await reveal(api, secret, { intent, fields: names }, { reason });
  return fields.map((field) => revealed.fields.find(({ name }) => name === field?.name)?.value ?? undefined);
}
