// Whether a form is for signing in or for signing up, judged by what surrounds its fields.
import { attributes, says } from './describe-input.ts';
import type { PageForm } from './page-forms.ts';
import { mentions, plainWords, type Topic } from './words.ts';

export interface Intent {
  /** Above zero for signing in, below for signing up. */
  leaning: number;
  /** A search, a newsletter or a message. */
  isUnrelated: boolean;
  isRecovery: boolean;
}

const MAX_STEPS_UP = 5;

function buttonText(button: HTMLElement): string {
  const shown = button instanceof HTMLInputElement ? button.value : button.textContent;
  return plainWords(
    shown?.trim() || attributes(button, ['aria-label', 'alt', 'title', 'name', 'id']).join(' '),
  );
}

function submitText({ controls }: PageForm): string {
  const buttons = controls.filter((control) => control.localName !== 'textarea');
  const declared = buttons.find((button) => /submit|image/i.test(button.getAttribute('type') ?? ''));
  if (declared) return buttonText(declared);
  const topics: Topic[] = ['signIn', 'signUp', 'newsletter', 'search'];
  return buttons.map(buttonText).find((text) => topics.some((topic) => mentions(text, topic))) ?? '';
}

/** The elements that wrap this form and no other. */
function wrappers(form: PageForm, all: PageForm[]): Element[] {
  const shared = new Set(all.flatMap((other) => (other === form ? [] : other.around)));
  const element = form.around.findIndex((wrapper) => wrapper instanceof HTMLFormElement);
  return form.around.slice(0, Math.max(element, 0) + MAX_STEPS_UP).filter((wrapper) => !shared.has(wrapper));
}

function headingText(own: Element[]): string {
  for (const wrapper of own) {
    const heading = Element.prototype.querySelector.call(wrapper, 'h1, h2, h3, h4, legend, [role=heading]');
    if (heading) return plainWords(heading.textContent?.trim() ?? '');
  }
  return '';
}

const lean = (text: string): number => Number(mentions(text, 'signIn')) - Number(mentions(text, 'signUp'));

export function intentOf(form: PageForm, all: PageForm[]): Intent {
  const own = wrappers(form, all);
  const namesOf = (element: Element): string =>
    attributes(element, ['id', 'name', 'class', 'aria-label', 'role', 'action'])
      .map((value) => plainWords(value.replace(/^(https?:)?\/\/[^/]*|\?.*/g, '')))
      .join(' ');
  const element = own.find((wrapper) => wrapper instanceof HTMLFormElement);
  const formNames = element ? namesOf(element) : '';
  const submit = submitText(form);
  const heading = headingText(own);
  const fieldNames = form.fields.map(({ names }) => names).join(' ');
  const nearest = [formNames, ...own.map(namesOf)].map(lean).find(Boolean) ?? 0;
  const personal = form.fields.filter((field) => says(field, 'personal')).length;
  const leaning =
    3 * lean(submit) + 2 * nearest + lean(heading) + lean(fieldNames) - 2 * Math.min(personal, 2);

  const about = (topic: Topic): boolean => [submit, formNames, heading].some((text) => mentions(text, topic));
  const isUnrelated =
    about('newsletter') ||
    form.fields.some((field) => says(field, 'newsletter')) ||
    mentions(submit, 'search') ||
    (leaning <= 0 &&
      (about('search') ||
        form.controls.some((control) => control.localName === 'textarea' && control.checkVisibility()) ||
        form.around.some((wrapper) => wrapper.localName === 'footer')));
  return {
    leaning,
    isUnrelated: isUnrelated && lean(submit) <= 0,
    isRecovery: about('recovery') && lean(submit) <= 0,
  };
}
