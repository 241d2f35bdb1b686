import { toDecimal, type Hundredths } from '../money/arithmetic.ts';
import type { Field } from '../money/formula.ts';
import { en, type Words } from './en.ts';
import { ru } from './ru.ts';

export const LANGUAGES = { en: { name: 'English', words: en }, ru: { name: 'Русский', words: ru } };
export type Language = keyof typeof LANGUAGES;

export interface Locale {
  language: Language;
  words: Words;
  money(value: Hundredths): string;
  quantity(value: Hundredths): string;
  fieldValue(field: Field, value: Hundredths): string;
  percent(fraction: number): string;
}

/** The first of these language tags that the page speaks, or else English. */
export function pickLanguage(tags: readonly string[]): Language {
  const primary = tags.map((tag) => tag.toLowerCase().split('-')[0] ?? '');
  return primary.find((tag): tag is Language => Object.hasOwn(LANGUAGES, tag)) ?? 'en';
}

export function createLocale(language: Language): Locale {
  const moneyFormat = new Intl.NumberFormat(language, { minimumFractionDigits: 2 });
  // Not grouped: "1,500" could not be typed back in.
  const quantityFormat = new Intl.NumberFormat(language, { useGrouping: false });
  const money = (value: Hundredths): string => moneyFormat.format(toDecimal(value)).replace('-', '−');
  const quantity = (value: Hundredths): string => quantityFormat.format(toDecimal(value));
  return {
    language,
    words: LANGUAGES[language].words,
    money,
    quantity,
    fieldValue: (field, value) => (field === 'Nl' ? quantity(value) : money(value)),
    percent: new Intl.NumberFormat(language, { style: 'percent' }).format,
  };
}
