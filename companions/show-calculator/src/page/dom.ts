type Attributes = Record<string, string | number | boolean | undefined>;
export type Child = Node | string | false | undefined;

/** Builds an element. Strings become text nodes, so nothing a person typed is ever parsed as HTML. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? '' : String(value));
  }
  element.append(...children.filter((child) => child !== undefined && child !== false));
  return element;
}

export function button(label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = el('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', onClick);
  return element;
}

export function card(id: string, heading: string, ...children: Child[]): HTMLElement {
  const headingId = `${id}-heading`;
  const title = el('h2', { id: headingId }, heading);
  return el('section', { id, class: 'card', 'aria-labelledby': headingId }, title, ...children);
}

export function symbol(name: string): HTMLElement {
  return el('span', { class: 'symbol', translate: 'no' }, name);
}

/** Leaves equal text alone, so that a screen reader does not repeat it. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Leaves an equal value alone, so that the caret stays where it is. */
export function setValue(input: HTMLInputElement, value: string): void {
  if (input.value !== value) input.value = value;
}

export function download(fileName: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  el('a', { href, download: fileName }).click();
  // Some browsers read the address only after the person has chosen where to save.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}
