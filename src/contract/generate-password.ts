// For the web app and the browser extension, which make a password where it is needed.
export interface Generated {
  value: string;
  /** Of entropy, given the settings. */
  bits: number;
}

// Without the letters and digits that look alike: l, I, O, 0 and 1. No symbol needs escaping inside quotes.
const LETTERS = ['abcdefghijkmnopqrstuvwxyz', 'ABCDEFGHJKLMNPQRSTUVWXYZ'];
const DIGITS = '23456789';
const SYMBOLS = '#%*+-.:=?@^_~';

/** Draws without the bias that a bare remainder has. */
export function pick<Item>(items: ArrayLike<Item>): Item {
  const limit = 2 ** 32 - (2 ** 32 % items.length);
  for (;;) {
    const [drawn = limit] = crypto.getRandomValues(new Uint32Array(1));
    if (drawn < limit) return items[drawn % items.length] as Item;
  }
}

/** Holds each chosen kind of character at least once, as many sites demand. */
export function generatePassword(length: number, kinds: { digits: boolean; symbols: boolean }): Generated {
  const sets = [...LETTERS, kinds.digits ? DIGITS : '', kinds.symbols ? SYMBOLS : ''].filter(Boolean);
  const alphabet = sets.join('');
  for (;;) {
    const characters = Array.from({ length: Math.max(length, sets.length) }, () => pick(alphabet));
    if (sets.every((set) => characters.some((character) => set.includes(character)))) {
      return { value: characters.join(''), bits: Math.floor(length * Math.log2(alphabet.length)) };
    }
  }
}
