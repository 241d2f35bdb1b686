import { LIMITS } from '@contract/limits.ts';
import { byteLength, characterCount } from '@contract/text.ts';
import { t } from '../i18n.ts';
import { expiryProblems } from '../secrets/expiry.ts';
import { passphraseProblems } from '../values/new-passphrase.ts';
import type { Draft, Metadata } from './draft.ts';

/** What is wrong with a draft, under the same paths as the server's complaints. */
export function checkDraft(
  { metadata, fields, passphrase }: Draft,
  before: Metadata,
): Record<string, string> {
  const problems = {
    ...passphraseProblems(passphrase),
    ...expiryProblems(metadata.expires_at, before.expires_at),
  };
  if (!metadata.title.trim()) problems.title = t('form.titleMissing');
  for (const key of ['title', 'purpose', 'category', 'source', 'notes'] as const) {
    if (characterCount(metadata[key]) > LIMITS[key])
      problems[key] = t('form.tooLong', { count: LIMITS[key] });
  }
  if (metadata.tags.length > LIMITS.tags || metadata.tags.some((tag) => characterCount(tag) > LIMITS.tag)) {
    problems.tags = t('form.tagLimits', { tags: LIMITS.tags, length: LIMITS.tag });
  }

  const names = fields.map(({ name }) => name.trim());
  for (const [index, { value }] of fields.entries()) {
    if (!names[index]) problems[`fields.${index}.name`] = t('form.nameMissing');
    else if (names.indexOf(names[index]) < index) problems[`fields.${index}.name`] = t('form.nameTaken');
    if (value && byteLength(value) > LIMITS.valueBytes) {
      problems[`fields.${index}.value`] = t('form.valueTooLarge', { kilobytes: LIMITS.valueBytes / 1024 });
    }
  }
  return problems;
}
