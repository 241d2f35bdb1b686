import { armor, Decrypter, Encrypter } from 'age-encryption';
import { damaged, ImportError, overLimit, passwordNeeded } from './import-error.ts';
import { IMPORT_LIMITS } from './limits.ts';

const ARMOR_BEGIN = '-----BEGIN AGE ENCRYPTED FILE-----';

/** Encrypts an export's JSON so that `age --decrypt` and `convert` open it. Takes a second or two. */
export async function encryptExport(
  json: string | Uint8Array,
  passphrase: string,
  options: { armor?: boolean } = {},
): Promise<Uint8Array> {
  const encrypter = new Encrypter();
  encrypter.setPassphrase(passphrase);
  const file = await encrypter.encrypt(json);
  return options.armor ? new TextEncoder().encode(armor.encode(file)) : file;
}

const headerOf = (file: Uint8Array): string => new TextDecoder().decode(file.subarray(0, 256));

export const isAge = (file: Uint8Array): boolean => headerOf(file).startsWith('age-encryption.org/');
export const isArmoredAge = (text: string): boolean => text.trimStart().startsWith(ARMOR_BEGIN);

export function removeArmor(text: string): Uint8Array {
  try {
    return armor.decode(text.trim().replaceAll('\r\n', '\n'));
  } catch (error) {
    throw damaged('its age armor is incomplete', error);
  }
}

export async function decryptAge(file: Uint8Array, passphrase: string | undefined): Promise<Uint8Array> {
  const [, type, logN] = /^age-encryption\.org\/v1\n-> (\S+) \S+(?: (\d+))?\s/.exec(headerOf(file)) ?? [];
  if (type === undefined) throw damaged('its age header cannot be read');
  if (type !== 'scrypt') {
    throw new ImportError(
      'unsupported',
      'This age file is encrypted to a key, not a passphrase. Open it with `age --decrypt -i KEY` and import the result.',
    );
  }
  if (Number(logN) > IMPORT_LIMITS.scryptLogN) {
    throw overLimit('The file’s scrypt work factor', `${IMPORT_LIMITS.scryptLogN}`);
  }
  if (!passphrase) throw passwordNeeded('age file');
  const decrypter = new Decrypter();
  decrypter.addPassphrase(passphrase);
  try {
    return await decrypter.decrypt(file);
  } catch (error) {
    if (error instanceof Error && error.message.includes('no identity matched')) {
      throw new ImportError('wrong_password', 'The passphrase does not open this file.');
    }
    throw damaged('it does not decrypt', error);
  }
}
