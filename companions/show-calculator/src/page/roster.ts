import { budgetOf } from '../money/calculate.ts';
import { ROLES, ROYALTIES, type Role } from '../money/formula.ts';
import type { Locale } from '../words/locale.ts';
import { addPerson } from './add-person.ts';
import { button, card, el, symbol } from './dom.ts';
import type { Part, Store } from './store.ts';
import type { Toast } from './toast.ts';

function personRow(name: string, store: Store, { words, money }: Locale, remove: () => void): Part {
  const boxes = ROLES.map((role) => {
    const box = el('input', { type: 'checkbox', 'aria-label': `${words.roles[role]}: ${name}` });
    box.addEventListener('change', saveRoles);
    return { role, box };
  });
  const payout = el('td', { class: 'payout amount' });

  function saveRoles(): void {
    const roles = boxes.filter(({ box }) => box.checked).map(({ role }) => role);
    store.change({
      roster: store.show.roster.map((person) => (person.name === name ? { name, roles } : person)),
    });
  }

  return {
    element: el(
      'tr',
      {},
      el('th', { scope: 'row' }, name),
      ...boxes.map(({ role, box }) =>
        el('td', { class: 'role' }, el('label', {}, box, el('span', {}, words.roles[role]))),
      ),
      payout,
      el('td', { class: 'remove' }, button('×', remove, { 'aria-label': words.roster.remove(name) })),
    ),
    update(): void {
      const held = store.show.roster.find((person) => person.name === name)?.roles ?? [];
      for (const { role, box } of boxes) box.checked = held.includes(role);
      const paid = budgetOf(store.outcome)?.payouts.find((person) => person.name === name);
      payout.textContent = paid ? money(paid.total) : '—';
    },
  };
}

function roleHeading(role: Role, { words, percent }: Locale): HTMLElement {
  const royalty = ROYALTIES.find((candidate) => candidate.role === role);
  const pay = royalty ? `${royalty.symbol} ${percent(Number(royalty.percent) / 100)}` : 'Z';
  return el('th', { scope: 'col', class: 'role' }, words.roles[role], ' ', symbol(pay));
}

export function roster(store: Store, locale: Locale, toast: Toast): Part {
  const words = locale.words.roster;
  const adder = addPerson(store, locale.words);
  const empty = el('p', { class: 'empty' }, words.empty);
  const body = el('tbody');
  const total = el('td', { id: 'paid-out', class: 'amount' });
  const headings = el(
    'tr',
    {},
    el('th', { scope: 'col' }, words.name),
    ...ROLES.map((role) => roleHeading(role, locale)),
    el('th', { scope: 'col', class: 'amount' }, words.payout),
    el('td'),
  );
  const totals = el(
    'tr',
    {},
    el('th', { scope: 'row', colspan: ROLES.length + 1 }, words.total),
    total,
    el('td'),
  );
  const table = el('table', {}, el('thead', {}, headings), body, el('tfoot', {}, totals));
  let rows: Part[] = [];
  let shownNames = '';

  function remove(name: string): void {
    const before = store.show.roster;
    const position = before.findIndex((person) => person.name === name);
    store.change({ roster: before.toSpliced(position, 1) });
    toast.offerUndo(words.removed(name), () => store.change({ roster: before }));
    // The focused button is gone, so keyboard users carry on from its neighbour.
    const neighbour = rows[position] ?? rows.at(-1) ?? adder;
    neighbour.element.querySelector('button')?.focus();
  }

  return {
    element: card(
      'roster',
      words.heading,
      el('p', { class: 'hint' }, words.lead),
      adder.element,
      empty,
      table,
    ),
    update(): void {
      const names = store.show.roster.map(({ name }) => name);
      // Rows are kept while the names stay the same, so that a ticked box keeps the focus.
      if (names.join('\n') !== shownNames) {
        shownNames = names.join('\n');
        rows = names.map((name) => personRow(name, store, locale, () => remove(name)));
        body.replaceChildren(...rows.map(({ element }) => element));
      }
      for (const part of [adder, ...rows]) part.update();
      empty.hidden = names.length > 0;
      table.hidden = names.length === 0;
      const budget = budgetOf(store.outcome);
      total.textContent = budget ? locale.money(budget.paidOut) : '—';
    },
  };
}
