import type { Hundredths } from '../money/arithmetic.ts';
import { countArtists, type Budget } from '../money/budget.ts';
import { budgetOf } from '../money/calculate.ts';
import { unitsCost } from '../money/formula.ts';
import type { Locale } from '../words/locale.ts';
import { card, el, symbol, type Child } from './dom.ts';
import { moneyBar } from './money-bar.ts';
import { describeStatus } from './status.ts';
import type { Part, Store } from './store.ts';

/** Longer rosters are printed in more columns and smaller type, to stay on one page. */
function columnsFor(people: number): number {
  if (people <= 10) return 1;
  return people <= 22 ? 2 : 3;
}

function line(style: string, amount: string, ...label: Child[]): HTMLElement {
  return el(
    'tr',
    { class: style },
    el('th', { scope: 'row' }, ...label),
    el('td', { class: 'amount' }, amount),
  );
}

function aside(text: string): HTMLElement {
  return el('small', {}, ` ${text}`);
}

function costs(budget: Budget, Na: bigint, { words, money, quantity, percent }: Locale): HTMLElement {
  const { Pz, Tz, Lz, Nl, Z } = budget.values;
  const item = (name: string, amount: Hundredths, ...label: Child[]): HTMLElement =>
    line('item', money(amount), symbol(name), ' ', ...label);
  const share = (points: bigint): string => percent(Number(points) / 100);
  const allPoints = budget.royalties.reduce((points, royalty) => points + royalty.percent, 0n);

  return el(
    'table',
    { id: 'costs' },
    line('group', money(budget.materials), words.budget.materials),
    item('Pz', Pz, words.fields.Pz),
    item('Tz', Tz, words.fields.Tz),
    item('Lz × Nl', unitsCost(budget.values), `${money(Lz)} × ${quantity(Nl)}`),
    line('group', money(budget.fees), words.budget.fees),
    item('Na × Z', budget.fees, `${Na} × ${money(Z)}`),
    line(
      'group',
      money(budget.royaltiesTotal),
      words.budget.royalties,
      aside(words.budget.shareOf(share(allPoints), money(budget.base))),
    ),
    ...budget.royalties.map((royalty) =>
      item(
        royalty.symbol,
        royalty.amount,
        `${words.roles[royalty.role]} ${share(royalty.percent)}`,
        royalty.holders.length === 0 && aside(`· ${words.budget.nobody}`),
      ),
    ),
  );
}

function reconciliation(budget: Budget, surplus: Hundredths, { words, money }: Locale): HTMLElement {
  const balance = surplus > 0n ? 'surplus' : 'shortfall';
  const remainder = surplus === 0n ? 'rounding' : balance;
  return el(
    'table',
    { id: 'reconciliation' },
    el('caption', {}, words.budget.check),
    line('plain', money(budget.materials), words.budget.materials),
    line('plain', money(budget.paidOut), words.roster.total),
    line('plain', money(budget.unassigned), words.budget.unassigned),
    budget.remainder !== 0n && line(`plain ${remainder}`, money(budget.remainder), words.budget[remainder]),
    line('sum', money(budget.values.S), words.fields.S),
  );
}

/** On screen the roster shows these. */
function printedPayouts({ payouts }: Budget, { words, money }: Locale): HTMLElement {
  const items = payouts.map(({ name, shares, total }) => {
    const sources = shares.map(({ role, amount }) => `${words.roles[role]}\u00a0${money(amount)}`);
    return el(
      'li',
      {},
      el('span', { class: 'amount' }, money(total)),
      el('span', {}, name),
      el('small', {}, sources.join(' + ')),
    );
  });
  return el(
    'div',
    { class: 'payouts print-only', 'data-columns': columnsFor(payouts.length) },
    el('h3', {}, words.budget.payouts),
    el('ul', {}, ...items),
  );
}

function sheet(budget: Budget, store: Store, locale: Locale): Child[] {
  const { words, money } = locale;
  const surplus = store.outcome.kind === 'all-given' ? budget.remainder : 0n;
  return [
    el(
      'p',
      { class: 'price' },
      el('span', {}, words.fields.S),
      el('strong', { id: 'price' }, money(budget.values.S)),
    ),
    moneyBar(budget, surplus, locale),
    el(
      'div',
      { class: 'tables' },
      costs(budget, countArtists(store.show.roster), locale),
      reconciliation(budget, surplus, locale),
    ),
    budget.payouts.length > 0 && printedPayouts(budget, locale),
    el('p', { class: 'rule' }, words.budget.rule),
  ];
}

/** The summary beside the form, which is also the printed page. */
export function budgetSheet(store: Store, locale: Locale): Part {
  const words = locale.words.budget;
  const title = el('p', { class: 'show-title' });
  const content = el('div');
  return {
    element: card('budget', words.heading, title, content),
    update(): void {
      const budget = budgetOf(store.outcome);
      const children = budget
        ? sheet(budget, store, locale)
        : [
            el('p', { class: 'empty' }, words.waiting),
            el('p', { class: 'print-only' }, describeStatus(store, locale).text),
          ];
      title.textContent = store.show.title.trim();
      content.replaceChildren(el('div', { class: 'sheet' }, ...children));
    },
  };
}
