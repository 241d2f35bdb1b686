import { usageError } from '../failure.ts';
import type { Api } from './api.ts';
import { fieldNamed, looksLikeId, lookUpTitle } from './find-secret.ts';
import { parseReference, SCHEME, type Address, type Reference } from './reference.ts';

/** Both names may hold slashes. The longest title that exists wins; a shorter one only if it has the field. */
export async function locate(api: Api, reference: Reference): Promise<Address> {
  const { otherReadings } = reference;
  const byId = otherReadings.find(({ secret }) => looksLikeId(secret));
  if (byId) return byId;
  if (otherReadings.length === 0 || (await lookUpTitle(api, reference.secret))) return reference;
  for (const reading of otherReadings) {
    const secret = await lookUpTitle(api, reading.secret);
    if (secret && fieldNamed(secret, reading.field)) return reading;
  }
  return reference;
}

/** Commands take `SECRET [FIELD]`, or a reference in place of both. */
export async function locateTarget(
  api: Api,
  target: string,
  field?: string,
): Promise<{ secret: string; field: string | undefined }> {
  if (!target.startsWith(SCHEME)) return { secret: target, field };
  if (field === undefined) return locate(api, parseReference(target));
  throw usageError(
    'A reference names its field already.',
    'If the title has spaces, put the reference in quotes.',
  );
}
