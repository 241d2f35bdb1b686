import { usageError } from '../failure.ts';

export const SCHEME = 'creds://';

export interface Reference {
  /** A title or an id. */
  secret: string;
  field: string;
}

/** The field is what follows the last slash, so a title may hold slashes as it is. */
export function parseReference(text: string): Reference {
  const slash = text.lastIndexOf('/');
  const [secret, field] = [text.slice(SCHEME.length, slash), text.slice(slash + 1)].map((part) =>
    part.trim(),
  );
  if (slash < SCHEME.length || !secret || !field) {
    throw usageError(`“${text}” is not a whole reference.`, 'Write creds://<title or id>/<field>.');
  }
  return { secret, field };
}

/** Commands take `SECRET [FIELD]`, or a reference in place of both. */
export function parseTarget(target: string, field?: string): { secret: string; field: string | undefined } {
  if (!target.startsWith(SCHEME)) return { secret: target, field };
  if (field === undefined) return parseReference(target);
  throw usageError(
    'A reference names its field already.',
    'If the title has spaces, put the reference in quotes.',
  );
}

/** A name is tried as written, then percent-decoded, so both `100%` and `My%20bank` work. */
export function spellings(name: string): string[] {
  try {
    return [...new Set([name, decodeURIComponent(name)].map((spelling) => spelling.trim()))];
  } catch {
    return [name.trim()];
  }
}
