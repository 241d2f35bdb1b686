import { pick, type Generated } from '@contract/generate-password.ts';
import { wordlist } from '@scure/bip39/wordlists/english.js';

export function generatePassphrase(words: number): Generated {
  const value = Array.from({ length: words }, () => pick(wordlist)).join('-');
  return { value, bits: Math.floor(words * Math.log2(wordlist.length)) };
}
