export interface Random {
  /** From 0 up to, and without, `limit`. */
  below(limit: number): number;
  chance(probability: number): boolean;
  pick<Item>(items: readonly Item[]): Item;
}

/** A Lehmer generator: the same seed makes the same choices. */
export function seededRandom(seed: number): Random {
  const modulus = 2 ** 31 - 1;
  let state = (Math.abs(seed * 7919) % (modulus - 1)) + 1;
  const next = (): number => (state = (state * 48_271) % modulus) / modulus;
  const below = (limit: number): number => Math.floor(next() * limit);
  return {
    below,
    chance: (probability) => next() < probability,
    pick: <Item>(items: readonly Item[]) => items[below(items.length)] as Item,
  };
}
