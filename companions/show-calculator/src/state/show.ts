import type { Person } from '../money/budget.ts';
import { byField, type Field } from '../money/formula.ts';

export const LIMITS = { people: 60, nameLength: 60, titleLength: 80, fieldLength: 40, fileKiB: 256 } as const;

/** All that the person entered. The calculated field is the one whose text is empty. */
export interface Show {
  title: string;
  fields: Record<Field, string>;
  roster: Person[];
}

export type RosterProblem =
  { kind: 'name-empty' | 'name-too-long' | 'roster-full' } | { kind: 'name-taken'; name: string };

export function emptyShow(): Show {
  return { title: '', fields: byField(() => ''), roster: [] };
}

export function tidyName(name: string): string {
  return name
    .normalize('NFC')
    .replace(/[\s\p{Cc}\u200b]+/gu, ' ')
    .trim();
}

export function isListed(roster: readonly Person[], name: string): boolean {
  return roster.some((person) => person.name.toLowerCase() === name.toLowerCase());
}

/** Why a tidied name cannot join the roster, if it cannot. */
export function refusalToAdd(roster: readonly Person[], name: string): RosterProblem | undefined {
  if (name === '') return { kind: 'name-empty' };
  if (name.length > LIMITS.nameLength) return { kind: 'name-too-long' };
  if (isListed(roster, name)) return { kind: 'name-taken', name };
  if (roster.length >= LIMITS.people) return { kind: 'roster-full' };
  return undefined;
}
