import type { Field, Secret } from '../../contract/secrets.ts';
import type { Api } from '../client/api.ts';
import { findField } from '../client/find-secret.ts';
import type { Reference } from '../client/reference.ts';
import { revealByName, type RevealOptions } from '../client/reveal.ts';

/** A piece of a template or of a variable's value. */
export type Part = string | Reference;

export interface Resolved {
  /** The fields that were revealed. */
  fields: Field[];
  fill: (parts: Part[]) => string;
}

/** Reveals each secret once, however often it is referred to, so the audit log and the rate limit count it once. */
export async function resolveReferences(
  api: Api,
  parts: Part[],
  intent: string,
  options: RevealOptions,
): Promise<Resolved> {
  const wanted = new Map<string, Set<string>>();
  for (const part of parts) {
    if (typeof part !== 'string')
      wanted.set(part.secret, (wanted.get(part.secret) ?? new Set<string>()).add(part.field));
  }
  const secrets = new Map<string, Secret>();
  for (const [name, fields] of wanted) {
    secrets.set(name, await revealByName(api, name, { intent, fields: [...fields] }, options));
  }
  const valueOf = ({ secret, field }: Reference): string =>
    findField(secrets.get(secret) ?? { title: secret, fields: [] }, field).value ?? '';
  return {
    fields: [...secrets.values()].flatMap(({ fields }) => fields),
    fill: (some) => some.map((part) => (typeof part === 'string' ? part : valueOf(part))).join(''),
  };
}
