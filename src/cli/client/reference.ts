import { usageError } from '../failure.ts';

export const SCHEME = 'creds://';

export interface Address {
  /** A title or an id. */
  secret: string;
  field: string;
}

/** Read with the field after the last slash. `otherReadings` end the title at each earlier slash. */
export interface Reference extends Address {
  otherReadings: Address[];
}

const FIELD_SLASHES = 5;

export function parseReference(text: string): Reference {
  const parts = text.slice(SCHEME.length).split('/');
  const [first, ...others] = Array.from(
    { length: Math.min(parts.length, FIELD_SLASHES + 1) },
    (_, slashes) => ({
      secret: parts
        .slice(0, -slashes - 1)
        .join('/')
        .trim(),
      field: parts
        .slice(-slashes - 1)
        .join('/')
        .trim(),
    }),
  );
  if (!first?.secret || !first.field) {
    throw usageError(`“${text}” is not a whole reference.`, 'Write creds://<title or id>/<field>.');
  }
  return { ...first, otherReadings: others.filter(({ secret }) => secret !== '') };
}

/** A name is tried as written, then percent-decoded, so both `100%` and `My%20bank` work. */
function decodings(name: string): string[] {
  try {
    return [name, decodeURIComponent(name)];
  } catch {
    return [name];
  }
}

/** `é` is one character or two, depending on where it was typed, and nobody can see which. */
export function spellings(name: string): string[] {
  const forms = decodings(name).flatMap((text) => [text, text.normalize('NFC'), text.normalize('NFD')]);
  return [...new Set(forms.map((form) => form.trim()))];
}
