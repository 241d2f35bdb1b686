import type { Field, Secret } from '../../contract/secrets.ts';
import type { Api } from '../client/api.ts';
import { findField } from '../client/find-secret.ts';
import { locate } from '../client/locate.ts';
import type { Address, Reference } from '../client/reference.ts';
import { revealByName, type RevealOptions } from '../client/reveal.ts';

/** A piece of a template or of a variable's value. */
export type Part = string | Reference;

export interface Resolved {
  /** The fields that were revealed. */
  fields: Field[];
  fill: (parts: Part[]) => string;
}

const keyOf = (reference: Reference): string => JSON.stringify(reference);

/** Reveals each secret once, however often it is referred to, so the audit log and the rate limit count it once. */
export async function resolveReferences(
  api: Api,
  parts: Part[],
  intent: string,
  options: RevealOptions,
): Promise<Resolved> {
  const wanted = new Map<string, Set<string>>();
  const addresses = new Map<string, Address>();
  for (const part of parts) {
    if (typeof part === 'string' || addresses.has(keyOf(part))) continue;
    const { secret, field } = await locate(api, part);
    addresses.set(keyOf(part), { secret, field });
    wanted.set(secret, (wanted.get(secret) ?? new Set<string>()).add(field));
  }
  const secrets = new Map<string, Secret>();
  for (const [name, fields] of wanted) {
    secrets.set(name, await revealByName(api, name, { intent, fields: [...fields] }, options));
  }
  function valueOf(reference: Reference): string {
    const { secret, field } = addresses.get(keyOf(reference)) ?? reference;
    return findField(secrets.get(secret) ?? { title: secret, fields: [] }, field).value ?? '';
  }
  return {
    fields: [...secrets.values()].flatMap(({ fields }) => fields),
    fill: (some) => some.map((part) => (typeof part === 'string' ? part : valueOf(part))).join(''),
  };
}
