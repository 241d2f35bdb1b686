import { ONE } from '../money/arithmetic.ts';
import { countArtists } from '../money/budget.ts';
import { affordableArtists, budgetOf } from '../money/calculate.ts';
import { FIELDS, ROYALTIES, type Field } from '../money/formula.ts';
import { LIMITS } from '../state/show.ts';
import type { Locale } from '../words/locale.ts';
import { button, card, el, setText, setValue, symbol } from './dom.ts';
import { numberField } from './number-field.ts';
import { describeStatus } from './status.ts';
import type { Part, Store } from './store.ts';

const FORMULA = 'S = Pz + Tz + Lz × Nl + Rom + Rop + Rot + Rok + Na × Z';

/** Buttons that move the unknown to another field, keeping the present result as a typed figure. */
function unknownPicker(store: Store, { words, fieldValue }: Locale): Part {
  function solveFor(field: Field): void {
    const { outcome, show } = store;
    const fields = { ...show.fields };
    if (outcome.kind === 'solved') {
      fields[outcome.unknown] = fieldValue(outcome.unknown, outcome.budget.values[outcome.unknown]);
    }
    store.change({ fields: { ...fields, [field]: '' } });
  }

  const choices = FIELDS.map((field) => ({
    field,
    control: button(field, () => solveFor(field), { class: 'symbol', translate: 'no' }),
  }));
  return {
    element: el(
      'div',
      { class: 'picker', role: 'group', 'aria-labelledby': 'picker-label' },
      el('span', { id: 'picker-label' }, words.figures.solveFor),
      el('div', { class: 'segments' }, ...choices.map(({ control }) => control)),
    ),
    update(): void {
      const { outcome } = store;
      for (const { field, control } of choices) {
        control.setAttribute('aria-pressed', String('unknown' in outcome && outcome.unknown === field));
        // Without a result to keep, a press would only throw a figure away.
        control.disabled = !budgetOf(outcome);
      }
    },
  };
}

/** The terms of the formula that are never typed. */
function derivedFigures(store: Store, { words, money, quantity }: Locale): Part {
  const list = el('dl', { class: 'derived' });
  const guidance = el('p', { id: 'affordable', class: 'hint' });
  const tile = (name: string, label: string, value: string): HTMLElement =>
    el('div', {}, el('dt', {}, symbol(name), ' ', el('span', {}, label)), el('dd', { id: name }, value));

  return {
    element: el('div', {}, list, guidance),
    update(): void {
      const budget = budgetOf(store.outcome);
      list.replaceChildren(
        tile('Na', words.figures.artists, String(countArtists(store.show.roster))),
        ...ROYALTIES.map(({ symbol: name, role }, index) => {
          const royalty = budget?.royalties[index];
          return tile(name, words.roles[role], royalty ? money(royalty.amount) : '—');
        }),
      );
      const count = affordableArtists(store.outcome);
      guidance.textContent =
        count === undefined ? '' : words.figures.affordable(quantity(count), String(count / ONE));
    },
  };
}

export function figures(store: Store, locale: Locale): Part {
  const words = locale.words.figures;
  const title = el('input', {
    id: 'title',
    class: 'ui-control',
    autocomplete: 'off',
    maxlength: LIMITS.titleLength,
  });
  title.addEventListener('input', () => store.change({ title: title.value }));
  const fields = FIELDS.map((field) => numberField(field, store, locale));
  const picker = unknownPicker(store, locale);
  const derived = derivedFigures(store, locale);
  const status = el('p', { id: 'status', class: 'message', role: 'status' });

  return {
    element: card(
      'figures',
      words.heading,
      el('p', { class: 'hint' }, words.lead),
      el('p', { class: 'formula', translate: 'no' }, FORMULA),
      el('div', {}, el('label', { for: title.id }, words.title), title),
      el('div', { class: 'fields' }, ...fields.map(({ element }) => element)),
      picker.element,
      status,
      derived.element,
    ),
    update(): void {
      setValue(title, store.show.title);
      for (const part of [...fields, picker, derived]) part.update();
      const { tone, text } = describeStatus(store, locale);
      status.dataset.tone = tone;
      setText(status, text);
    },
  };
}
