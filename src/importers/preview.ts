import type { ExportedSecret } from '../contract/transfer.ts';
import type { Preview } from './types.ts';

export function previewOf(exported: readonly ExportedSecret[]): Preview {
  const clearCounts = new Map<string, number>();
  let encryptedFieldCount = 0;
  const secrets = exported.map((secret) => ({
    title: secret.title,
    category: secret.category ?? null,
    tags: secret.tags ?? [],
    archived: secret.archived ?? false,
    earlierVersions: secret.versions?.length ?? 0,
    fields: secret.fields.map(({ name, value, encrypted = true, masked = encrypted }) => {
      if (encrypted) encryptedFieldCount++;
      else clearCounts.set(name, (clearCounts.get(name) ?? 0) + 1);
      return { name, encrypted, value: encrypted || masked ? null : value };
    }),
  }));
  const clearFields = Array.from(clearCounts, ([name, count]) => ({ name, count }));
  return { secrets, clearFields: clearFields.sort((a, b) => b.count - a.count), encryptedFieldCount };
}
