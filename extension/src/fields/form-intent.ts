// Whether a form is for signing in or for signing up, judged by what surrounds its fields.
import { buttonText, isButton, isDeclaredSubmit } from './buttons.ts';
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
const MAX_LINKS = 30;

function submitText({ controls }: PageForm): string {
  const buttons = controls.filter(isButton);
  // Not "Show password" or "Forgot your password?".
  const texts = (some: HTMLElement[]): string[] =>
    some
      .map(buttonText)
      .filter((text) => !/\b(show|hide|clear|close)\b/.test(text) && !mentions(text, 'password'));
  const declared = buttons.filter(isDeclaredSubmit);
  const topics: Topic[] = ['signIn', 'signUp', 'newsletter', 'search'];
  const telling = (text: string): boolean => topics.some((topic) => mentions(text, topic));
  return texts(declared)[0] ?? declared.map(buttonText)[0] ?? texts(buttons).find(telling) ?? '';
}

/** "Forgot your password?" and "Remember me". */
function hasSignInExtras({ controls }: PageForm, own: Element[]): boolean {
  const wrapper = own.find((element) => element instanceof HTMLFormElement) ?? own[0];
  const links = wrapper
    ? Array.from(Element.prototype.querySelectorAll.call(wrapper, 'a')).slice(0, MAX_LINKS)
    : [];
  const boxes = controls.filter(
    (control) => control.getAttribute('type') === 'checkbox',
  ) as HTMLInputElement[];
  return (
    links.some((link) =>
      mentions(plainWords(`${link.textContent?.trim()} ${link.getAttribute('href')}`), 'recovery'),
    ) ||
    boxes.some((box) =>
      mentions(plainWords(`${box.name} ${box.labels?.[0]?.textContent?.trim()}`), 'remember'),
    )
  );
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

function namesOf(element: Element): string {
  // A host's name and a query say nothing of this one form.
  return attributes(element, ['id', 'name', 'class', 'aria-label', 'role', 'action'])
    .map((value) => plainWords(value.replace(/^(https?:)?\/\/[^/]*|\?.*/g, '')))
    .join(' ');
}

/** A page's title and address speak for its form, if it has only one. */
function pageText(form: PageForm, all: PageForm[]): string {
  const page = all.length === 1 ? form.around[0]?.ownerDocument : undefined;
  return page ? plainWords(`${page.location?.pathname} ${page.title}`) : '';
}

function isMessageOrFooter({ controls, around }: PageForm): boolean {
  return (
    controls.some((control) => control.localName === 'textarea' && control.checkVisibility()) ||
    around.some((wrapper) => wrapper.localName === 'footer')
  );
}

export function intentOf(form: PageForm, all: PageForm[]): Intent {
  const own = wrappers(form, all);
  const element = own.find((wrapper) => wrapper instanceof HTMLFormElement);
  const formNames = element ? namesOf(element) : '';
  const submit = submitText(form);
  const heading = headingText(own);
  const leaning =
    3 * lean(submit) +
    2 * ([formNames, ...own.map(namesOf)].map(lean).find(Boolean) ?? 0) +
    (lean(heading) || lean(pageText(form, all))) +
    lean(form.fields.map(({ names }) => names).join(' ')) +
    Number(hasSignInExtras(form, own)) -
    2 * Math.min(form.fields.filter((field) => says(field, 'personal')).length, 2);

  const isAbout = (topic: Topic): boolean =>
    lean(submit) <= 0 && [submit, formNames, heading].some((text) => mentions(text, topic));
  const isUnrelated =
    isAbout('newsletter') ||
    mentions(submit, 'search') ||
    (leaning <= 1 && (isAbout('search') || isMessageOrFooter(form)));
  return { leaning, isUnrelated, isRecovery: isAbout('recovery') };
}
