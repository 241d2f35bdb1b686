// The page as it is drawn: shadow trees in place of their hosts' children, slotted elements inside their slots.

/** A walk stops after this many elements, or this many inputs and buttons. What comes later is not found. */
const MAX_ELEMENTS = 100_000;
const MAX_CONTROLS = 3_000;

/** Besides custom elements, only these can have a shadow root of the page's own. */
const SHADOW_HOST = /-|^(article|aside|blockquote|body|div|footer|h[1-6]|header|main|nav|p|section|span)$/;
const CONTROL = 'input, textarea, select, button, [role=button]';

interface ChromiumGlobals {
  chrome?: { dom?: { openOrClosedShadowRoot?: (element: HTMLElement) => ShadowRoot | null } };
}

export function shadowRootOf(element: Element): ShadowRoot | null {
  if (element.shadowRoot) return element.shadowRoot;
  if (!(element instanceof HTMLElement) || !SHADOW_HOST.test(element.localName)) return null;
  const inFirefox = (element as { openOrClosedShadowRoot?: ShadowRoot | null }).openOrClosedShadowRoot;
  return inFirefox ?? (globalThis as ChromiumGlobals).chrome?.dom?.openOrClosedShadowRoot?.(element) ?? null;
}

// A form's controls shadow its properties: with <input name="children">, `form.children` is that input.
const parentNodeOf = (node: Node): Node | null => Reflect.get(Node.prototype, 'parentNode', node);

function childrenOf(element: Element): ArrayLike<Element> {
  if (element instanceof HTMLFormElement) return Reflect.get(Element.prototype, 'children', element);
  if (element instanceof HTMLSlotElement && element.assignedNodes().length) return element.assignedElements();
  return (shadowRootOf(element) ?? element).children;
}

function parentOf(element: Element): Element | undefined {
  const parent = parentNodeOf(element);
  if (parent instanceof ShadowRoot) return parent.host;
  if (!(parent instanceof Element)) return undefined;
  // `assignedSlot` keeps quiet about closed roots.
  const slots = shadowRootOf(parent)?.querySelectorAll('slot') ?? [];
  return Array.from(slots).find((slot) => slot.assignedElements().includes(element)) ?? parent;
}

/** The element itself, then each element around it. */
export function ancestry(element: Element): Element[] {
  const chain: Element[] = [];
  for (let at: Element | undefined = element; at; at = parentOf(at)) chain.push(at);
  return chain;
}

/** The inputs and buttons under `root`, or what else is asked for, in reading order. */
export function controlsIn(root: Element, selector = CONTROL): HTMLElement[] {
  const controls: HTMLElement[] = [];
  const pending = [root];
  for (let seen = 0; seen < MAX_ELEMENTS && controls.length < MAX_CONTROLS; seen++) {
    const element = pending.pop();
    if (!element) break;
    if (element instanceof HTMLElement && Element.prototype.matches.call(element, selector))
      controls.push(element);
    if (element instanceof HTMLSelectElement || element instanceof SVGElement) continue;
    const children = childrenOf(element);
    for (let index = children.length - 1; index >= 0; index--) pending.push(children[index] as Element);
  }
  return controls;
}

export function focusedElement(document: Document): Element | undefined {
  let focused = document.activeElement;
  for (let inner = focused; inner; inner = shadowRootOf(inner)?.activeElement ?? null) focused = inner;
  return focused ?? undefined;
}

/** The input's form, also where a shadow root lies between them. */
export function formOf(input: HTMLElement): Element | undefined {
  const owner = (input as Partial<HTMLInputElement>).form;
  return owner ?? ancestry(input).find((element) => element instanceof HTMLFormElement);
}

/** How many ancestors two elements have in common. The more, the closer they belong together. */
export function sharedDepth(first: Element[], second: Element[]): number {
  let depth = 0;
  while (depth < first.length && first.at(-1 - depth) === second.at(-1 - depth)) depth++;
  return depth;
}
