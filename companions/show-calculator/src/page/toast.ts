import type { Words } from '../words/en.ts';
import { button, el } from './dom.ts';
import type { Part } from './store.ts';

/** One message at a time. It stays until closed or until the next change, so an undo never loses later work. */
export interface Toast extends Part {
  fail(text: string): void;
  offerUndo(text: string, undo: () => void): void;
}

export function createToast(words: Words): Toast {
  const element = el('div', { id: 'toast', role: 'alert' });
  const clear = (): void => element.replaceChildren();

  function show(tone: string, text: string, ...actions: HTMLElement[]): void {
    const buttons = el('div', { class: 'buttons' }, ...actions, button(words.close, clear));
    element.replaceChildren(el('div', { class: 'message', 'data-tone': tone }, el('p', {}, text), buttons));
  }

  return {
    element,
    update: clear,
    fail: (text) => show('bad', text),
    offerUndo: (text, undo) => show('info', text, button(words.undo, undo)),
  };
}
