import { countArtists, type Budget } from '../money/budget.ts';
import { balancingPrice, type Field, type Unsolvable } from '../money/formula.ts';
import type { Locale } from '../words/locale.ts';
import type { Store } from './store.ts';

export interface Status {
  tone: 'info' | 'good' | 'bad';
  text: string;
}

function whyUnsolvable(unknown: Field, reason: Unsolvable, { words: { status }, money }: Locale): string {
  switch (reason.kind) {
    case 'negative-result':
      return status.negative(unknown, money(reason.priceShortBy));
    case 'result-too-large':
      return status.tooLarge(unknown);
    case 'division-by-zero':
      return status.divisionByZero(unknown, reason.divisor) + (unknown === 'Z' ? ` ${status.noArtists}` : '');
  }
}

function balance({ remainder, values }: Budget, Na: bigint, { words: { status }, money }: Locale): Status {
  const price = money(balancingPrice(values, Na));
  if (remainder < 0n) return { tone: 'bad', text: status.shortfall(money(-remainder), price) };
  return { tone: 'good', text: remainder > 0n ? status.surplus(money(remainder), price) : status.balanced };
}

/** The result, or the reason there is none, in a sentence or two. */
export function describeStatus({ outcome, show }: Store, locale: Locale): Status {
  const { status } = locale.words;
  const Na = countArtists(show.roster);
  const withFeeNote = ({ tone, text }: Status): Status =>
    Na > 0n ? { tone, text } : { tone: tone === 'good' ? 'info' : tone, text: `${text} ${status.feeUnused}` };

  switch (outcome.kind) {
    case 'unreadable':
      return { tone: 'bad', text: status.unreadable(outcome.fields.join(', ')) };
    case 'incomplete':
      return { tone: 'info', text: status.incomplete(outcome.fields.join(', ')) };
    case 'unsolvable':
      return { tone: 'bad', text: whyUnsolvable(outcome.unknown, outcome.reason, locale) };
    case 'all-given':
      return withFeeNote(balance(outcome.budget, Na, locale));
    case 'solved': {
      const { unknown, budget } = outcome;
      const value = locale.fieldValue(unknown, budget.values[unknown]);
      return withFeeNote({ tone: 'good', text: `${locale.words.fields[unknown]}: ${unknown} = ${value}.` });
    }
  }
}
