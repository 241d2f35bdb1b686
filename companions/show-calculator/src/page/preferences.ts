// Language and theme belong to the browser, not to a show: export, import and reset leave them alone.
import { readStored, writeStored } from '../state/storage.ts';
import { LANGUAGES, pickLanguage, type Language, type Locale } from '../words/locale.ts';
import { button, el } from './dom.ts';

const LANGUAGE_KEY = 'mardis_calc_language';
const THEME_KEY = 'mardis_calc_theme';

export function preferredLanguage(): Language {
  return pickLanguage([readStored(LANGUAGE_KEY) ?? '', ...navigator.languages]);
}

export function restoreTheme(): void {
  const theme = readStored(THEME_KEY);
  if (theme === 'light' || theme === 'dark') document.documentElement.dataset.theme = theme;
}

function themeSwitch(label: string): HTMLElement {
  const { dataset } = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const isDark = (): boolean => (dataset.theme ? dataset.theme === 'dark' : system.matches);
  const showState = (): void => control.setAttribute('aria-pressed', String(isDark()));
  const toggle = (): void => {
    dataset.theme = isDark() ? 'light' : 'dark';
    writeStored(THEME_KEY, dataset.theme);
    showState();
  };
  const control = button('', toggle, { class: 'theme', 'aria-label': label, title: label });
  system.addEventListener('change', showState);
  showState();
  return control;
}

export function preferences(locale: Locale, switchTo: (language: Language) => void): HTMLElement {
  const choices = (Object.keys(LANGUAGES) as Language[]).map((language) => {
    const id = `language-${language}`;
    const choose = (): void => {
      writeStored(LANGUAGE_KEY, language);
      switchTo(language);
      document.getElementById(id)?.focus();
    };
    return button(language.toUpperCase(), choose, {
      id,
      lang: language,
      title: LANGUAGES[language].name,
      'aria-pressed': String(language === locale.language),
    });
  });
  return el(
    'div',
    { class: 'buttons preferences' },
    el('div', { class: 'segments', role: 'group', 'aria-label': locale.words.language }, ...choices),
    themeSwitch(locale.words.darkTheme),
  );
}
