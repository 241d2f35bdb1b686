// Sorts the visible inputs of a page into forms as a person sees them, whatever <form> elements it has.
import { describeInput, isTypedIn, says, type Input } from './describe-input.ts';
import { kindOf, usernameClaim, type Kind } from './input-kind.ts';
import { ancestry, controlsIn, formOf, sharedDepth } from './page-tree.ts';
import { isVisible } from './visibility.ts';

/** Only the first so many visible inputs are judged. */
const MAX_INPUTS = 300;

export interface Field extends Input {
  kind: Kind;
}

export interface PageForm {
  fields: Field[];
  /** The elements around all of its fields, innermost first. */
  around: Element[];
  /** The buttons and other controls from its first field up to the next form. */
  controls: HTMLElement[];
}

export const isUsable = (input: HTMLInputElement): boolean => !input.matches(':disabled') && isVisible(input);

function visibleFields(controls: HTMLElement[]): Field[] {
  const fields: Field[] = [];
  for (const [order, control] of controls.entries()) {
    if (fields.length === MAX_INPUTS) break;
    if (!isTypedIn(control) || !isUsable(control)) continue;
    const input = describeInput(control, order);
    fields.push({ ...input, kind: kindOf(input) });
  }
  return fields;
}

/** The index, after `from` and up to `to`, of the field that is least tied to the one before it. */
function weakestLink(fields: Field[], from: number, to: number): number {
  const depths = fields
    .slice(from + 1, to + 1)
    .map((field, i) => sharedDepth(field.ancestry, fields[from + i]?.ancestry ?? []));
  return from + 1 + depths.indexOf(Math.min(...depths));
}

/** One <form> may span a page. A second user name and password after the first pair begin another form. */
function splitAtPasswords(fields: Field[]): Field[][] {
  let previous = -1;
  for (const [index, field] of fields.entries()) {
    if (field.kind !== 'password') continue;
    const name = fields.findIndex(
      (other, i) => i > previous && i < index && other.kind === 'text' && usernameClaim(other) > 0,
    );
    if (previous >= 0 && name >= 0 && !says(field, 'repeat')) {
      const cut = weakestLink(fields, previous, name);
      return [fields.slice(0, cut), ...splitAtPasswords(fields.slice(cut))];
    }
    previous = index;
  }
  return [fields];
}

const isButton = (control: HTMLElement): boolean =>
  control instanceof HTMLInputElement
    ? /submit|image|button/.test(control.type)
    : control.matches('button, [role=button]');

/** Fields in different landmarks, such as a page's header and its main part, are not one form. */
function regionOf(field: Field): Element | undefined {
  const landmark = 'form, dialog, header, footer, nav, aside, [role=dialog], [role=form], [role=search]';
  const form = formOf(field.element);
  const region = field.ancestry.find((element) => Element.prototype.matches.call(element, landmark));
  return region && (!form || ancestry(region).includes(form)) ? region : form;
}

export function pageForms(document: Document): PageForm[] {
  const controls = controlsIn(document.documentElement);
  const regions = new Map<Element | undefined, Field[]>();
  for (const field of visibleFields(controls)) {
    const region = regionOf(field);
    regions.set(region, [...(regions.get(region) ?? []), field]);
  }
  return [...regions].flatMap(([region, inRegion]) =>
    splitAtPasswords(inRegion).flatMap((fields, index, parts) => {
      const [first] = fields;
      if (!first) return [];
      const depth = Math.min(...fields.map((field) => sharedDepth(first.ancestry, field.ancestry)));
      const following = controls.slice(first.order, parts[index + 1]?.[0]?.order).slice(0, 100);
      const owned = (control: HTMLElement): boolean =>
        region ? formOf(control) === region || ancestry(control).includes(region) : !formOf(control);
      return {
        fields,
        around: first.ancestry.slice(-depth).filter((element) => element !== first.element),
        controls: following.filter(
          (control) => (isButton(control) || control.localName === 'textarea') && owned(control),
        ),
      };
    }),
  );
}
