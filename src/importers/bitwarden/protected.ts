import { equalBytes } from '@noble/ciphers/utils.js';
import * as crypto from '../bytes/crypto.ts';
import type { Collector } from '../collector.ts';
import { damaged, ImportError, passwordNeeded } from '../import-error.ts';
import { asObject, asText, parseJson, type JsonObject } from '../json.ts';
import { IMPORT_LIMITS, MB } from '../limits.ts';

const PBKDF2 = 0;
const ARGON2ID = 1;

/** Checks the cost first, so that nobody types a password for a file that will be refused. */
function keyDerivation(file: JsonObject): (password: Uint8Array) => Promise<Uint8Array> {
  // The salt looks like base64, but Bitwarden uses its text.
  const salt = crypto.utf8(asText(file.salt));
  const iterations = Number(file.kdfIterations);
  if ((file.kdfType ?? PBKDF2) === PBKDF2) {
    crypto.checkRounds('PBKDF2', iterations, IMPORT_LIMITS.pbkdf2Iterations);
    return (password) => crypto.pbkdf2(password, salt, iterations);
  }
  if (file.kdfType !== ARGON2ID) {
    throw new ImportError(
      'unsupported',
      'This Bitwarden export uses an unknown key derivation. Export plain JSON.',
    );
  }
  const cost = { memoryBytes: Number(file.kdfMemory) * MB, iterations, lanes: Number(file.kdfParallelism) };
  crypto.checkArgon2(cost);
  return async (password) => crypto.argon2('id', password, await crypto.sha256(salt), cost);
}

/** Opens `2.iv|ciphertext|mac`: AES-256-CBC, then HMAC-SHA-256. Undefined if the MAC differs. */
async function openEncString(text: string, key: Uint8Array): Promise<Uint8Array | undefined> {
  const [iv, ciphertext, mac] = text.startsWith('2.') ? text.slice(2).split('|').map(crypto.fromBase64) : [];
  if (!iv || !ciphertext || !mac) throw damaged('its encrypted part is incomplete');
  // HKDF-Expand, of one block.
  const subkey = (info: string): Promise<Uint8Array> => crypto.hmacSha256(key, crypto.utf8(`${info}\x01`));
  if (!equalBytes(mac, await crypto.hmacSha256(await subkey('mac'), iv, ciphertext))) return undefined;
  return crypto.aesCbc('decrypt', await subkey('enc'), iv, ciphertext);
}

export async function decryptBitwarden(file: JsonObject, collector: Collector): Promise<JsonObject> {
  if (file.passwordProtected !== true) {
    throw new ImportError(
      'unsupported',
      'This Bitwarden export is “account restricted”, so only Bitwarden opens it. Export it as “password protected”.',
    );
  }
  const derive = keyDerivation(file);
  const { password } = collector.options;
  if (!password) throw passwordNeeded('Bitwarden export');
  collector.progress('decrypting');
  const key = await derive(crypto.utf8(password));
  if (!(await openEncString(asText(file.encKeyValidation_DO_NOT_EDIT), key))) {
    throw new ImportError('wrong_password', 'The password does not open this Bitwarden export.');
  }
  const data = await openEncString(asText(file.data), key);
  if (!data) throw damaged('its encrypted part fails its integrity check');
  return asObject(parseJson(new TextDecoder().decode(data)));
}
