import { discardDamaged, listDamaged, type DamagedState } from '../state/storage.ts';
import type { Words } from '../words/en.ts';
import { confirmThen } from './confirm.ts';
import { button, download, el } from './dom.ts';
import type { Part, Store } from './store.ts';

export function storageWarnings(store: Store, words: Words): Part {
  const { storage } = words;
  const element = el('div', { id: 'storage-warnings', role: 'alert' });
  let shown = '';

  function warning(text: string, actions?: HTMLElement): HTMLElement {
    return el('div', { class: 'message', 'data-tone': 'bad' }, el('p', {}, text), actions);
  }

  function damageWarning(damaged: DamagedState): HTMLElement {
    const question = {
      question: storage.discardQuestion,
      detail: storage.discardDetail,
      confirm: storage.discard,
      cancel: words.cancel,
    };
    const discard = (): void => {
      discardDamaged(damaged);
      update();
    };
    return warning(
      storage.damaged(words.showProblem(damaged.problem)),
      el(
        'div',
        { class: 'buttons' },
        button(storage.download, () => download('unreadable-budget.json', damaged.text)),
        button(storage.discard, () => confirmThen(question, discard)),
      ),
    );
  }

  function update(): void {
    const damaged = listDamaged();
    // An alert that is rebuilt on every keystroke is also read out on every keystroke.
    const current = JSON.stringify([store.saveFailed, damaged]);
    if (current === shown) return;
    shown = current;
    element.replaceChildren(...damaged.map(damageWarning));
    if (store.saveFailed) element.append(warning(storage.unsaved));
  }

  return { element, update };
}
