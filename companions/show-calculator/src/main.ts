import { actions } from './page/actions.ts';
import { budgetSheet } from './page/budget-sheet.ts';
import { el } from './page/dom.ts';
import { figures } from './page/figures.ts';
import { preferences, preferredLanguage, restoreTheme } from './page/preferences.ts';
import { roster } from './page/roster.ts';
import { storageWarnings } from './page/storage-warnings.ts';
import { openStore, type Part, type Store } from './page/store.ts';
import { createToast } from './page/toast.ts';
import { storageReady } from './state/storage.ts';
import { createLocale, type Language } from './words/locale.ts';

let parts: Part[] = [];

function update(): void {
  for (const part of parts) part.update();
}

function mount(store: Store, language: Language): void {
  const locale = createLocale(language);
  const { words } = locale;
  const toast = createToast(words);
  const sections = [
    storageWarnings(store, words),
    figures(store, locale),
    roster(store, locale, toast),
    budgetSheet(store, locale),
    toast,
  ];

  document.documentElement.lang = language;
  document.title = words.appName;
  document.body.replaceChildren(
    el(
      'header',
      {},
      el('h1', {}, words.appName),
      actions(store, words, toast),
      preferences(locale, (chosen) => mount(store, chosen)),
    ),
    el('main', {}, ...sections.map(({ element }) => element)),
  );
  parts = sections;
  update();
}

void storageReady().then(() => {
  restoreTheme();
  mount(openStore(update), preferredLanguage());
});
