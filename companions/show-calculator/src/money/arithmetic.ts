/** Every number is a whole count of hundredths: cents for money, and the same scale for the quantity Nl. */
export type Hundredths = bigint;

export const ONE: Hundredths = 100n;
export const LARGEST: Hundredths = 999_999_999_999_99n;

export function sum(values: readonly bigint[]): bigint {
  return values.reduce((total, value) => total + value, 0n);
}

/** The nearest whole quotient, with halves away from zero. The divisor must be positive. */
export function divideRounded(dividend: bigint, divisor: bigint): bigint {
  if (dividend < 0n) return -divideRounded(-dividend, divisor);
  return (2n * dividend + divisor) / (2n * divisor);
}

/**
 * Rounds each `dividend / divisor` so that the results add up to the rounded total: all are rounded down,
 * then the spare cents go to those that lost most, the earlier one first on a tie.
 */
export function roundTogether(dividends: readonly bigint[], divisor: bigint): bigint[] {
  if (dividends.length === 0) return [];
  const floors = dividends.map((dividend) => dividend / divisor);
  const spare = divideRounded(sum(dividends), divisor) - sum(floors);
  const raised = dividends
    .map((dividend, index) => ({ index, lost: dividend % divisor }))
    .sort((a, b) => Number(b.lost - a.lost))
    .slice(0, Number(spare))
    .map(({ index }) => index);
  return floors.map((floor, index) => (raised.includes(index) ? floor + 1n : floor));
}

/** Plain decimal text with two places, such as `-1500.50`. */
export function toDecimal(value: Hundredths): `${number}` {
  const digits = (value < 0n ? -value : value).toString().padStart(3, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}` as `${number}`;
}
