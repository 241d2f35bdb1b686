import { LIMITS } from '@contract/limits.ts';
import { characterCount } from '@contract/text.ts';
import { t } from '../i18n.ts';

/** What a form does to a passphrase. Where there is none yet, `keep` leaves it that way. */
export interface PassphraseDraft {
  change: 'keep' | 'set' | 'remove';
  text: string;
  again: string;
}

export const keptPassphrase = (): PassphraseDraft => ({ change: 'keep', text: '', again: '' });

export function passphraseProblems({ change, text, again }: PassphraseDraft): Record<string, string> {
  if (change !== 'set') return {};
  if (characterCount(text) < LIMITS.passphraseMin) {
    return { passphrase: t('passphrase.tooShort', { least: LIMITS.passphraseMin }) };
  }
  return text === again ? {} : { passphrase_again: t('passphrase.mismatch') };
}
