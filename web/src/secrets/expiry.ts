import { EXPIRES_SOON_DAYS } from '@contract/limits.ts';
import { t } from '../i18n.ts';
import { DAY, fromLocalInput, now } from '../shared/format.ts';

export function expiryOf(expiresAt: string | null): 'expired' | 'soon' | undefined {
  const left = expiresAt ? Date.parse(expiresAt) - now() : Infinity;
  if (left <= 0) return 'expired';
  return left <= EXPIRES_SOON_DAYS * DAY ? 'soon' : undefined;
}

/** Checks what a date-and-time input holds, unless it is what the form opened with. */
export function expiryProblems(typed: string, before: string): Record<string, string> {
  const fine = typed === '' || typed === before || Date.parse(fromLocalInput(typed) ?? '') > Date.now();
  return fine ? {} : { expires_at: t('form.expiryPast') };
}
