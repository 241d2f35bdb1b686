import { ancestry } from './page-tree.ts';
import { mentions, plainWords, type Topic } from './words.ts';

/** What the page says about one input. */
export interface Input {
  element: HTMLInputElement;
  ancestry: Element[];
  /** Its place among the page's controls. */
  order: number;
  autocomplete: string[];
  /** What a person reads: label, placeholder and the like. */
  caption: string;
  /** What the page's code calls it. */
  names: string;
}

const TYPED_IN = ['text', 'email', 'tel', 'number', 'password', 'search'];
/** Longer text beside an input is prose, not its label. */
const MAX_NEARBY_TEXT = 60;
const MAX_NEARBY_STEPS = 4;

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

/** The text just before an input that has no label: a table cell, a heading, a label that names no input. */
function nearbyText(chain: Element[]): string {
  for (const element of chain.slice(0, MAX_NEARBY_STEPS)) {
    if (element instanceof HTMLFormElement) break;
    for (let node = element.previousSibling; node; node = node.previousSibling) {
      if (node instanceof HTMLInputElement && node.type === 'hidden') continue;
      if (node instanceof Element && (node.localName === 'input' || node.querySelector('input'))) return '';
      if ((node.textContent?.length ?? 0) > 2_000) return '';
      const text = labelText(node);
      if (text) return text.length <= MAX_NEARBY_TEXT ? text : '';
    }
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
    ...Array.from(element.labels ?? []),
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
    names: joined(
      carriers.flatMap((carrier) => attributes(carrier, ['name', 'id', 'formcontrolname', 'ng-model'])),
    ),
  };
}
