import type { Secret } from '../../contract/secrets.ts';
import { Failure } from '../failure.ts';

export interface Variable {
  name: string;
  value: string;
  /** Where it came from, for messages. */
  origin: string;
}

export function notRepresentable(origin: string, why: string, ...advice: string[]): Failure {
  return new Failure('not_representable', `${origin} cannot be a variable: ${why}.`, advice);
}

export function refuseNul(origin: string, value: string): void {
  if (value.includes('\0'))
    throw notRepresentable(origin, 'it holds a NUL character', 'Read it with `creds get`.');
}

const upperName = (name: string): string => name.toUpperCase().replace(/[^\p{L}\p{N}_]+/gu, '_');

/** A variable for each revealed field, under the field's own name unless `upper` is set. */
export function variablesOf({ title, fields }: Secret, { upper }: { upper?: boolean }): Variable[] {
  const variables = new Map<string, Variable>();
  for (const field of fields) {
    const name = upper ? upperName(field.name) : field.name;
    const origin = `The field “${field.name}” of “${title}”`;
    refuseNul(origin, field.value ?? '');
    if (name.includes('='))
      throw notRepresentable(origin, 'its name holds =', 'Pass --upper, or rename the field.');
    if (variables.has(name))
      throw notRepresentable(origin, `another field is also ${name}`, 'Rename one of them.');
    variables.set(name, { name, value: field.value ?? '', origin });
  }
  return [...variables.values()];
}
