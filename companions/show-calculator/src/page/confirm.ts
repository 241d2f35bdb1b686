import { el } from './dom.ts';

interface Question {
  question: string;
  detail: string;
  confirm: string;
  cancel: string;
}

/** Asks before something is destroyed. Cancel has the focus, and Escape cancels too. */
export function confirmThen({ question, detail, confirm, cancel }: Question, action: () => void): void {
  const dialog = el(
    'dialog',
    { class: 'card', 'aria-labelledby': 'question', 'aria-describedby': 'question-detail' },
    el('h2', { id: 'question' }, question),
    el('p', { id: 'question-detail', class: 'hint' }, detail),
    el(
      'form',
      { method: 'dialog', class: 'buttons' },
      el('button', { autofocus: true }, cancel),
      el('button', { value: 'confirm', class: 'danger' }, confirm),
    ),
  );
  dialog.addEventListener('submit', ({ submitter }) => {
    if (submitter?.getAttribute('value') === 'confirm') action();
  });
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
