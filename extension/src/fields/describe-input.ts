import { ancestry } from './page-tree.ts';
import { mentions, plainWords, type Topic } from './words.ts';

/** What the page says about one input. */
export interface Input {
  element: HTMLInputElement;
  ancestry: Element[];
  /** Its place among the page's controls. */
  order: number;
  autocomplete: string[];
  /** What a person reads: label, placeholder and the like, or else the text beside it. */
  caption: string;
  /** Whether the page ties the caption to this input. Text that merely stands near may be about anything. */
  isCaptioned: boolean;
  /** What the page's code calls it. */
  names: string;
}

const TYPED_IN = ['text', 'email', 'tel', 'number', 'password', 'search'];
/** Longer text beside an input is prose, not its label. */
const MAX_NEARBY_TEXT = 60;
const MAX_NEARBY_STEPS = 4;
const MAX_MARKUP_TEXT = 2_000;
const OTHER_INPUT = 'input:not([type=hidden]), select';

export const isTypedIn = (element: Element): element is HTMLInputElement =>
  element instanceof HTMLInputElement && TYPED_IN.includes(element.type);

export const says = (input: Input, topic: Topic): boolean =>
  mentions(input.caption, topic) || mentions(input.names, topic);

export const attributes = (element: Element, names: string[]): string[] =>
  names.map((name) => Element.prototype.getAttribute.call(element, name) ?? '');

const joined = (texts: string[]): string => texts.map(plainWords).filter(Boolean).join(' ');

/** A label's own words, without those of the links and controls inside it. */
function labelText(label: Node): string {
  if (label instanceof Element && /^(a|button|select|script|style|svg)$/.test(label.localName)) return '';
  if (label instanceof Text) return label.data.trim();
  return Array.from(label.childNodes, labelText).filter(Boolean).join(' ');
}

const inputsIn = (node: Node): number =>
  node instanceof Element ? Number(node.matches(OTHER_INPUT)) + node.querySelectorAll(OTHER_INPUT).length : 0;

/** The text before an element, else a <label> after it. Undefined where another input comes first. */
function textBeside(element: Element): string | undefined {
  const next = element.nextElementSibling;
  if (next instanceof HTMLLabelElement && inputsIn(element.parentNode ?? element) === 1)
    return labelText(next);
  for (let node = element.previousSibling; node; node = node.previousSibling) {
    if (inputsIn(node) > 0 || (node.textContent?.length ?? 0) > MAX_MARKUP_TEXT) return undefined;
    const text = labelText(node);
    if (text) return text;
  }
  return '';
}

/** What stands beside an input that has no label: a table cell, a heading, a label that names no input. */
function nearbyText(chain: Element[]): string {
  for (const element of chain.slice(0, MAX_NEARBY_STEPS)) {
    const text = element instanceof HTMLFormElement ? undefined : textBeside(element);
    if (text !== '') return text && text.length <= MAX_NEARBY_TEXT ? text : '';
  }
  return '';
}

export function describeInput(element: HTMLInputElement, order: number): Input {
  const chain = ancestry(element);
  const root = element.getRootNode() as Document | ShadowRoot;
  // A component that wraps one input carries that input's name and label.
  const wrapsOne = root instanceof ShadowRoot && root.querySelectorAll('input').length === 1;
  const carriers = wrapsOne ? [element, root.host] : [element];
  const labelledBy = (element.getAttribute('aria-labelledby') ?? '').split(/\s+/).slice(0, 5);
  const labels = [
    // `labels` searches the whole page, which is slow on a large one.
    ...(element.id || element.closest('label') ? Array.from(element.labels ?? []) : []),
    ...labelledBy.flatMap((id) => root.getElementById(id) ?? []),
  ];
  const caption = joined([
    ...labels.map(labelText),
    ...carriers.flatMap((carrier) => attributes(carrier, ['aria-label', 'placeholder', 'label', 'title'])),
  ]);
  return {
    element,
    ancestry: chain,
    order,
    autocomplete: (element.getAttribute('autocomplete') ?? '').toLowerCase().split(/\s+/),
    caption: caption || plainWords(nearbyText(chain)),
    isCaptioned: caption !== '',
    names: joined(
      carriers.flatMap((carrier) => attributes(carrier, ['name', 'id', 'formcontrolname', 'ng-model'])),
    ),
  };
}
