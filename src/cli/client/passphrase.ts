import { failedWith, Failure } from '../failure.ts';
import { tell } from '../terminal/output.ts';

export interface PassphraseOption {
  passphraseFile?: string;
}

const PROMPTS = 3;

/** Read once, because it may be a pipe, and one command may open several secrets. */
let fromFile: Promise<string> | undefined;

async function givenPassphrase({ passphraseFile }: PassphraseOption): Promise<string | undefined> {
  if (passphraseFile === undefined) return process.env.GNEXUS_CREDS_PASSPHRASE || undefined;
  return (fromFile ??= (await import('../files.ts')).readOneLine(passphraseFile));
}

/**
 * Makes a request, and again with a passphrase if the server asks for one. A passphrase is never sent unasked:
 * in an update of a secret that has none, it would set it.
 */
export async function withPassphrase<Result>(
  title: string,
  options: PassphraseOption,
  request: (passphrase?: string) => Promise<Result>,
): Promise<Result> {
  try {
    return await request();
  } catch (error) {
    if (!failedWith(error, 'passphrase_required')) throw error;
  }
  const given = await givenPassphrase(options);
  if (given !== undefined) return request(given);

  const { ask, canPrompt } = await import('../terminal/prompt.ts');
  if (!canPrompt()) {
    throw new Failure('passphrase_required', `“${title}” needs its passphrase.`, [
      'Give it with --passphrase-file FILE (- for standard input), or in GNEXUS_CREDS_PASSPHRASE.',
    ]);
  }
  for (let attempt = 1; ; attempt++) {
    try {
      return await request(await ask(`Passphrase of “${title}”:`));
    } catch (error) {
      if (attempt === PROMPTS || !failedWith(error, 'passphrase_invalid', 'passphrase_required')) throw error;
      tell('That is not the passphrase.');
    }
  }
}
