import { createI18n } from 'vue-i18n';
import { en } from './locales/en.ts';

type Paths<Tree> = {
  [Key in keyof Tree & string]: Tree[Key] extends string ? Key : `${Key}.${Paths<Tree[Key]>}`;
}[keyof Tree & string];

export type MessageKey = Paths<typeof en>;

export const i18n = createI18n({ legacy: false, locale: 'en', fallbackLocale: 'en', messages: { en } });

export const n = (number: number): string => i18n.global.n(number);

/** Translates a key that the compiler has checked. `count` picks the plural form. */
export function t(key: MessageKey, values: Record<string, unknown> = {}): string {
  const { count } = values;
  if (typeof count !== 'number') return i18n.global.t(key, values);
  return i18n.global.t(key, { ...values, number: n(count) }, count);
}
