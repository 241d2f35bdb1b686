import { calculate, type Outcome } from '../money/calculate.ts';
import { emptyShow, type Show } from '../state/show.ts';
import { loadShow, saveShow, STATE_KEY } from '../state/storage.ts';

export interface Store {
  readonly show: Show;
  readonly outcome: Outcome;
  readonly saveFailed: boolean;
  change(changes: Partial<Show>): void;
}

/** A piece of the page. It is built once for a language and updated after every change to the store. */
export interface Part {
  element: HTMLElement;
  update(): void;
}

export function openStore(onChange: () => void): Store {
  const stored = loadShow() ?? emptyShow();
  const store = {
    show: stored,
    outcome: calculate(stored.fields, stored.roster),
    saveFailed: false,
    change(changes: Partial<Show>): void {
      const show = { ...store.show, ...changes };
      store.saveFailed = !saveShow(show);
      adopt(show);
    },
  };

  function adopt(show: Show): void {
    store.show = show;
    store.outcome = calculate(show.fields, show.roster);
    onChange();
  }

  // Without this, a forgotten tab would save its old figures over the new ones.
  window.addEventListener('storage', ({ key }) => {
    if (key?.startsWith(STATE_KEY)) adopt(loadShow() ?? store.show);
  });
  return store;
}
