import { LIMITS } from '../contract/limits.ts';
import { byteLength } from '../contract/text.ts';
import type { ExportDocument, ExportedSecret } from '../contract/transfer.ts';

/** Room for the keys around `secrets`. */
const ENVELOPE_BYTES = 1024;

/**
 * Cuts a document into requests that the server takes; most documents stay whole. Secrets with the same
 * content stay together, because the server would skip a twin that arrives in a later request.
 */
export function splitDocument(
  document: ExportDocument,
  maxBytes: number = LIMITS.importBytes,
): ExportDocument[] {
  const twins = new Map<string, { secrets: ExportedSecret[]; bytes: number }>();
  let total = ENVELOPE_BYTES;
  for (const secret of document.secrets) {
    const key = JSON.stringify([secret.title, secret.fields.map(({ name, value }) => [name, value]).sort()]);
    const group = twins.get(key) ?? { secrets: [], bytes: 0 };
    const bytes = byteLength(JSON.stringify(secret)) + 1;
    group.secrets.push(secret);
    group.bytes += bytes;
    total += bytes;
    twins.set(key, group);
  }
  if (total <= maxBytes && document.secrets.length <= LIMITS.importSecrets) return [document];

  const parts: ExportedSecret[][] = [];
  let part: ExportedSecret[] = [];
  let bytes = Infinity;
  for (const group of twins.values()) {
    if (bytes + group.bytes > maxBytes || part.length + group.secrets.length > LIMITS.importSecrets) {
      parts.push((part = []));
      bytes = ENVELOPE_BYTES;
    }
    for (const secret of group.secrets) part.push(secret);
    bytes += group.bytes;
  }
  return parts.map((secrets) => ({ ...document, secrets }));
}
