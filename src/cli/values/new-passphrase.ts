import { LIMITS } from '../../contract/limits.ts';
import { characterCount } from '../../contract/text.ts';
import { usageError } from '../failure.ts';
import { readOneLine } from '../files.ts';
import { tell } from '../terminal/output.ts';
import { askTwice, canPrompt } from '../terminal/prompt.ts';

function checkLength(passphrase: string): void {
  if (characterCount(passphrase) < LIMITS.passphraseMin) {
    throw usageError(`A passphrase needs at least ${LIMITS.passphraseMin} characters.`);
  }
}

/** From `file`, or else typed twice. `advice` says how to give one without a terminal. */
export async function choosePassphrase(file: string | undefined, advice: string): Promise<string> {
  if (file !== undefined) {
    const passphrase = await readOneLine(file);
    checkLength(passphrase);
    return passphrase;
  }
  if (!canPrompt()) throw usageError('There is no terminal to ask for the new passphrase.', advice);
  tell('Keep the passphrase safe. Nobody can recover it.');
  return askTwice('New passphrase:', checkLength);
}

export interface NewPassphraseOption {
  newPassphraseFile?: string;
}

export function chooseSecretPassphrase({ newPassphraseFile }: NewPassphraseOption): Promise<string> {
  return choosePassphrase(
    newPassphraseFile,
    'Give it with --new-passphrase-file FILE (- for standard input).',
  );
}
