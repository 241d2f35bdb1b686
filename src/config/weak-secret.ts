import { OperatorError } from '../contract/errors.ts';

const PLACEHOLDER =
  /change[\W_]?(me|this)|replace[\W_]?(me|this|with)|placeholder|your[\W_].*(key|secret)|example|^<.*>$/i;
const MIN_DISTINCT_CHARACTERS = 8;

/** For a secret shared with another service, which may be the one that chose it. */
export const SHARED_SECRET_MIN_LENGTH = 16;

/** Production refuses a secret that is short, repetitive or copied from a sample file. */
export function refuseWeakSecret(name: string, value: string, minLength: number): void {
  if (value.length < minLength || PLACEHOLDER.test(value) || new Set(value).size < MIN_DISTINCT_CHARACTERS) {
    throw new OperatorError(
      `${name} is too short or looks like a placeholder: production needs ${minLength} or more random characters, such as the output of "openssl rand -base64 32".`,
    );
  }
}
