// S = Pz + Tz + Lz × Nl + Rom + Rop + Rot + Rok + Na × Z
import { divideRounded, LARGEST, ONE, sum, type Hundredths } from './arithmetic.ts';

export const FIELDS = ['S', 'Pz', 'Tz', 'Lz', 'Nl', 'Z'] as const;
export type Field = (typeof FIELDS)[number];
export type Values = Record<Field, Hundredths>;

/** Each is a percentage of the base, which is S less materials. */
export const ROYALTIES = [
  { symbol: 'Rom', role: 'organizer', percent: 10n },
  { symbol: 'Rop', role: 'director', percent: 5n },
  { symbol: 'Rot', role: 'technician', percent: 5n },
  { symbol: 'Rok', role: 'commissioner', percent: 10n },
] as const;
export type Royalty = (typeof ROYALTIES)[number];

export const ROLES = ['artist', ...ROYALTIES.map(({ role }) => role)] as const;
export type Role = (typeof ROLES)[number];

/** The part of the base that the royalties leave for the artists' fees. */
const FEE_PERCENT = 100n - sum(ROYALTIES.map(({ percent }) => percent));

export type Unsolvable =
  | { kind: 'negative-result'; priceShortBy: Hundredths }
  | { kind: 'division-by-zero'; divisor: 'Na' | 'Lz' | 'Nl' }
  | { kind: 'result-too-large' };
export type Solution = { kind: 'solved'; value: Hundredths } | Unsolvable;

export function byField<T>(make: (field: Field) => T): Record<Field, T> {
  return Object.fromEntries(FIELDS.map((field) => [field, make(field)])) as Record<Field, T>;
}

export function unitsCost({ Lz, Nl }: Values): Hundredths {
  return divideRounded(Lz * Nl, ONE);
}

export function materialsCost(values: Values): Hundredths {
  return values.Pz + values.Tz + unitsCost(values);
}

/** The S at which the other five values leave neither surplus nor shortfall. */
export function balancingPrice(values: Values, Na: bigint): Hundredths {
  return materialsCost(values) + divideRounded(Na * values.Z * 100n, FEE_PERCENT);
}

function solved(value: Hundredths): Solution {
  if (value > LARGEST) return { kind: 'result-too-large' };
  // A price rounded down by under half a cent can leave a trace below zero.
  return { kind: 'solved', value: value < 0n ? 0n : value };
}

/** Finds `unknown`, to the nearest hundredth, from the other five values and the number of artists. */
export function solve(unknown: Field, given: Values, Na: bigint): Solution {
  const known = { ...given, [unknown]: 0n };
  const priceWithoutUnknown = balancingPrice(known, Na);
  if (unknown === 'S') return solved(priceWithoutUnknown);

  const room = known.S - priceWithoutUnknown;
  if (unknown === 'Z' && Na === 0n) return { kind: 'division-by-zero', divisor: 'Na' };
  if (unknown === 'Lz' && known.Nl === 0n) return { kind: 'division-by-zero', divisor: 'Nl' };
  if (unknown === 'Nl' && known.Lz === 0n) return { kind: 'division-by-zero', divisor: 'Lz' };
  if (room < 0n) return { kind: 'negative-result', priceShortBy: -room };

  if (unknown === 'Pz' || unknown === 'Tz') return solved(room);
  if (unknown === 'Z') return solved(divideRounded(room * FEE_PERCENT, 100n * Na));

  // `room` is already rounded, so Lz and Nl start again from the exact fraction.
  const scaledRoom = (known.S - known.Pz - known.Tz) * FEE_PERCENT - Na * known.Z * 100n;
  const otherFactor = unknown === 'Lz' ? known.Nl : known.Lz;
  return solved(divideRounded(scaledRoom * ONE, FEE_PERCENT * otherFactor));
}
