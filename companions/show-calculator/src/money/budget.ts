import { roundTogether, sum, type Hundredths } from './arithmetic.ts';
import { materialsCost, ROYALTIES, type Role, type Royalty, type Values } from './formula.ts';

export interface Person {
  name: string;
  roles: Role[];
}

export interface Payout {
  name: string;
  shares: { role: Role; amount: Hundredths }[];
  total: Hundredths;
}

/** `materials + paidOut + unassigned + remainder` is always exactly S. */
export interface Budget {
  values: Values;
  materials: Hundredths;
  /** S less materials, or zero where materials cost more: a royalty is never negative. */
  base: Hundredths;
  fees: Hundredths;
  royalties: (Royalty & { amount: Hundredths; holders: Person[] })[];
  royaltiesTotal: Hundredths;
  /** In the roster's order. */
  payouts: Payout[];
  paidOut: Hundredths;
  unassigned: Hundredths;
  /** What rounding leaves when a field was calculated; the surplus or shortfall when all six were typed. */
  remainder: Hundredths;
}

export function countArtists(roster: readonly Person[]): bigint {
  return BigInt(roster.filter(({ roles }) => roles.includes('artist')).length);
}

function equalShare(amount: Hundredths, holders: Person[], person: Person): Hundredths {
  const shares = roundTogether(
    holders.map(() => amount),
    BigInt(holders.length),
  );
  return shares[holders.indexOf(person)] ?? 0n;
}

export function drawUpBudget(values: Values, roster: readonly Person[]): Budget {
  const materials = materialsCost(values);
  const base = values.S > materials ? values.S - materials : 0n;
  const amounts = roundTogether(
    ROYALTIES.map(({ percent }) => base * percent),
    100n,
  );
  const royalties = ROYALTIES.map((royalty, index) => ({
    ...royalty,
    amount: amounts[index] ?? 0n,
    holders: roster.filter(({ roles }) => roles.includes(royalty.role)),
  }));

  const payouts = roster.map((person): Payout => {
    const shares: Payout['shares'] = royalties
      .filter(({ holders }) => holders.includes(person))
      .map(({ role, amount, holders }) => ({ role, amount: equalShare(amount, holders, person) }));
    if (person.roles.includes('artist')) shares.unshift({ role: 'artist', amount: values.Z });
    return { name: person.name, shares, total: sum(shares.map(({ amount }) => amount)) };
  });

  const fees = countArtists(roster) * values.Z;
  const royaltiesTotal = sum(amounts);
  return {
    values,
    materials,
    base,
    fees,
    royalties,
    royaltiesTotal,
    payouts,
    paidOut: sum(payouts.map(({ total }) => total)),
    unassigned: sum(royalties.filter(({ holders }) => holders.length === 0).map(({ amount }) => amount)),
    remainder: values.S - materials - fees - royaltiesTotal,
  };
}
