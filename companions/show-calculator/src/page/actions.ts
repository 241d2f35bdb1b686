import { firstBadNumber, readShowFile, writeShow } from '../state/show-json.ts';
import { emptyShow } from '../state/show.ts';
import type { Words } from '../words/en.ts';
import { confirmThen } from './confirm.ts';
import { button, download, el } from './dom.ts';
import type { Store } from './store.ts';
import type { Toast } from './toast.ts';

function fileNameFor(title: string): string {
  const parts = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['fire-show'];
  return `${parts.join('-')}.json`;
}

/** Export, import, print and reset. */
export function actions(store: Store, words: Words, toast: Toast): HTMLElement {
  const { files } = words;

  function exportShow(): void {
    // Such a file could not be imported again.
    const problem = firstBadNumber(store.show);
    if (problem) toast.fail(files.notExported(words.showProblem(problem)));
    else download(fileNameFor(store.show.title), writeShow(store.show));
  }

  async function importShow(file: File): Promise<void> {
    const reading = await readShowFile(file).catch(() => undefined);
    if (!reading || 'problem' in reading) {
      toast.fail(
        files.notImported(file.name, reading ? words.showProblem(reading.problem) : files.unreadable),
      );
      return;
    }
    const before = store.show;
    store.change(reading.show);
    toast.offerUndo(files.imported(file.name), () => store.change(before));
  }

  function reset(): void {
    confirmThen(
      {
        question: files.resetQuestion,
        detail: files.resetDetail,
        confirm: files.resetConfirm,
        cancel: words.cancel,
      },
      () => store.change(emptyShow()),
    );
  }

  const chooser = el('input', { type: 'file', accept: '.json,application/json', hidden: true });
  chooser.addEventListener('change', () => {
    const file = chooser.files?.[0];
    // Cleared, so that choosing the same file again is a change too.
    chooser.value = '';
    if (file) void importShow(file);
  });

  return el(
    'div',
    { class: 'buttons actions' },
    button(files.export, exportShow),
    button(files.import, () => chooser.click()),
    button(files.reset, reset),
    button(files.print, () => window.print(), { class: 'primary' }),
    chooser,
  );
}
