import { isListed, refusalToAdd, tidyName } from '../state/show.ts';
import type { Words } from '../words/en.ts';
import { el } from './dom.ts';
import type { Part, Store } from './store.ts';

/** The names in data/artists.json. They are built in, because a page opened from disk cannot fetch a file. */
declare const ARTIST_NAMES: string[];

export function addPerson(store: Store, words: Words): Part {
  const refusal = el('p', { id: 'add-refusal', class: 'note', role: 'alert' });
  const list = el('select', { id: 'listed-name', class: 'ui-control' });
  const input = el('input', {
    id: 'typed-name',
    class: 'ui-control',
    autocomplete: 'off',
    'aria-describedby': refusal.id,
  });

  // Each control has its own button: arrow keys change a closed list's value, and must not add everyone passed.
  function form(label: string, control: HTMLInputElement | HTMLSelectElement): HTMLElement {
    const element = el(
      'form',
      {},
      el('label', { for: control.id }, label),
      el('div', { class: 'joined' }, control, el('button', {}, words.roster.add)),
    );
    element.addEventListener('submit', (event) => {
      event.preventDefault();
      const { roster } = store.show;
      const name = tidyName(control.value);
      const problem = refusalToAdd(roster, name);
      if (problem) {
        refusal.textContent = words.rosterProblem(problem);
        return;
      }
      control.value = '';
      store.change({ roster: [...roster, { name, roles: ['artist'] }] });
    });
    return element;
  }

  return {
    element: el(
      'div',
      { class: 'add' },
      form(words.roster.fromList, list),
      form(words.roster.typed, input),
      refusal,
    ),
    update(): void {
      const chosen = list.value;
      const free = ARTIST_NAMES.filter((name) => !isListed(store.show.roster, name));
      list.replaceChildren(
        el('option', { value: '' }, words.roster.choose),
        ...free.map((name) => el('option', { value: name, selected: name === chosen }, name)),
      );
      refusal.textContent = '';
    },
  };
}
