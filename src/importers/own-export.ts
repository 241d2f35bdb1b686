import { LIMITS } from '../contract/limits.ts';
import { problemsOf } from '../contract/primitives.ts';
import { EXPORT_VERSION, exportedSecret } from '../contract/transfer.ts';
import type { Collector } from './collector.ts';
import { fitLabel } from './fit-fields.ts';
import { damaged, ImportError } from './import-error.ts';
import { asList, asObject, asText, type JsonObject } from './json.ts';

export function readOwnExport(document: JsonObject, collector: Collector): void {
  if (document.version !== EXPORT_VERSION) {
    throw new ImportError(
      'unsupported',
      `This release reads version ${EXPORT_VERSION} of the export format, and the file is another. Upgrade gnexus-creds.`,
    );
  }
  if (!Array.isArray(document.secrets)) throw damaged('it has no list of secrets');
  collector.forEach(document.secrets, (item: unknown) => {
    const result = exportedSecret.safeParse(item);
    if (result.success) {
      collector.secrets.push(result.data);
      return;
    }
    const problems = problemsOf(result.error.issues.slice(0, 3)).map(
      ({ path, message }) => `${path} ${message}`,
    );
    const title = fitLabel(asText(asObject(item).title), LIMITS.title);
    collector.skipped.unreadable++;
    collector.warn(
      'left_out',
      `It is not a valid secret: ${problems.join('; ').trim()}.`,
      title || 'Untitled',
    );
  });
  if (asList(document.audit_events).length > 0) collector.warn('left_out', 'The audit log is not imported.');
}
