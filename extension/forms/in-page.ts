// The scorer's half that runs in the browser.
import { fillFields } from '../src/fields/fill-fields.ts';
import { findFields } from '../src/fields/find-fields.ts';
import { shadowRootOf } from '../src/fields/page-tree.ts';
import { isVisible } from '../src/fields/visibility.ts';
import type { Marker, Outcome, Trial } from './judge.ts';

const ANNOTATION = /^data-(manual|ddg|mock|test)|^autofill-/;
/** Chromium's own guess at a field, which some of its versions write into `title`. */
const BROWSER_GUESS = /^overall type:/;
/** These could navigate or open a connection without making a request that can be refused. */
const OUTGOING = 'meta[http-equiv], link, base, iframe, frame, object, embed';

/** Short enough for most limits, and of characters that the input's type keeps. */
function markerFor(marker: Marker, input?: HTMLInputElement): string {
  if (marker === 'username') return input?.type === 'number' ? '7351' : 'u@x';
  return marker === 'password' ? 'P#1' : 'N#2';
}

function elementsUnder(root: ParentNode): Element[] {
  return Array.from(root.querySelectorAll('*')).flatMap((element) => {
    const shadow = shadowRootOf(element);
    return shadow ? [element, ...elementsUnder(shadow)] : [element];
  });
}

/** Shows the capture without its annotations, and returns each input with the label it had. */
function show(html: string): Map<HTMLInputElement, string | undefined> {
  const parsed = Document.parseHTMLUnsafe(html);
  const labels = new Map<HTMLInputElement, string | undefined>();
  for (const element of elementsUnder(parsed)) {
    if (element instanceof HTMLInputElement) labels.set(element, element.dataset.manualScoring);
    for (const name of element.getAttributeNames()) {
      if (ANNOTATION.test(name) || BROWSER_GUESS.test(element.getAttribute(name) ?? ''))
        element.removeAttribute(name);
    }
    if (element.matches(OUTGOING)) element.remove();
  }
  document.documentElement.replaceWith(parsed.documentElement);
  scrollTo(0, 0);
  return labels;
}

export function attempt({ html, purpose }: Trial): Outcome[] {
  const inputs = Array.from(show(html), ([input, label]) => ({
    input,
    label,
    before: input.value,
    hidden: !isVisible(input),
  }));
  const fields = findFields(document, purpose);
  const values = {
    username: markerFor('username', fields.username),
    password: markerFor('password'),
    newPassword: markerFor('newPassword'),
  };
  fillFields(fields, purpose === 'sign-in' ? { ...values, newPassword: undefined } : values);
  return inputs.map(({ input, label, before, hidden }) => ({
    name: `${input.type} "${input.name || input.id || input.placeholder}"`,
    label,
    obstacle: hidden
      ? 'hidden'
      : input.matches(':disabled')
        ? 'disabled'
        : input.readOnly && before
          ? 'read-only'
          : undefined,
    received: (Object.keys(values) as Marker[]).find(
      (marker) => input.value !== before && input.value === values[marker],
    ),
  }));
}
