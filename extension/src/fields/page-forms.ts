// Sorts the visible inputs of a page into forms as a person sees them, whatever <form> elements it has.
import { buttonText, isButton } from './buttons.ts';
import { says } from './describe-input.ts';
import { usernameClaim } from './input-kind.ts';
import { ancestry, controlsIn, formOf, sharedDepth } from './page-tree.ts';
import { visibleFields, type Field } from './visible-fields.ts';
import { mentions, type Topic } from './words.ts';

/** How many controls after a form's last field may still be its own. */
const MAX_TRAILING = 20;
const LANDMARK = 'form, dialog, header, footer, nav, aside, [role=dialog], [role=form], [role=search]';

export interface PageForm {
  fields: Field[];
  /** The elements around all of its fields, innermost first. */
  around: Element[];
  /** Its controls of any kind, from its first field up to the next form. */
  controls: HTMLElement[];
}

const isPassword = ({ kind }: Field): boolean => kind === 'password';

/** Controls in different landmarks, such as a page's header and its main part, are not one form. */
function regionOf(control: HTMLElement): Element | undefined {
  const form = formOf(control);
  const landmark = ancestry(control).find((element) => Element.prototype.matches.call(element, LANDMARK));
  return landmark && (!form || ancestry(landmark).includes(form)) ? landmark : form;
}

function buttonsBetween(controls: HTMLElement[], first: Field, second: Field): string[] {
  return controls.slice(first.order, second.order).filter(isButton).map(buttonText);
}

/** One <form> may span a page. A button that sends a search, a subscription or a password ends a form in it. */
function splitAtButtons(fields: Field[], controls: HTMLElement[]): Field[][] {
  const parts: Field[][] = [];
  for (const field of fields) {
    const part = parts.at(-1) ?? [];
    const last = part.at(-1);
    const endings: Topic[] = part.some(isPassword) ? ['signIn', 'signUp'] : ['search', 'newsletter'];
    const ends = (text: string): boolean =>
      endings.some((topic) => mentions(text, topic)) && !mentions(text, 'password');
    if (last && !buttonsBetween(controls, last, field).some(ends)) part.push(field);
    else parts.push([field]);
  }
  return parts;
}

/** The index, after `from` and up to `to`, of the field that is least tied to the one before it. */
function weakestLink(fields: Field[], from: number, to: number): number {
  const depths = fields
    .slice(from + 1, to + 1)
    .map((field, i) => sharedDepth(field.ancestry, fields[from + i]?.ancestry ?? []));
  return from + 1 + depths.indexOf(Math.min(...depths));
}

/** A second user name and password after the first pair begin another form. */
function splitAtPasswords(fields: Field[]): Field[][] {
  let previous = -1;
  for (const [index, field] of fields.entries()) {
    if (!isPassword(field)) continue;
    const name = fields.findIndex(
      (other, i) => i > previous && i < index && other.kind === 'text' && !says(other, 'code'),
    );
    if (previous >= 0 && name >= 0 && !says(field, 'repeat') && !says(fields[previous] ?? field, 'current')) {
      const cut = weakestLink(fields, previous, name);
      return [fields.slice(0, cut), ...splitAtPasswords(fields.slice(cut))];
    }
    previous = index;
  }
  return [fields];
}

/** Some pages put the user name and the password each in a <form> of its own. */
function isNameFor(names: Field[], passwords: Field[], controls: HTMLElement[]): boolean {
  const [name] = names;
  const [password] = passwords;
  if (names.length !== 1 || name?.kind !== 'text' || !password || !isPassword(password)) return false;
  if (passwords.some(({ kind }) => kind === 'text') || name.order > password.order) return false;
  const isClose = name.ancestry.length - sharedDepth(name.ancestry, password.ancestry) <= 8;
  const needed = buttonsBetween(controls, name, password).length ? 5 : 2;
  return isClose && usernameClaim(name) >= needed;
}

function groupsOf(fields: Field[], controls: HTMLElement[]): Field[][] {
  const regions = new Map<Element | undefined, Field[]>();
  for (const field of fields) {
    const region = regionOf(field.element);
    regions.set(region, [...(regions.get(region) ?? []), field]);
  }
  const groups: Field[][] = [];
  const parts = [...regions.values()]
    .flatMap((region) => splitAtButtons(region, controls))
    .flatMap(splitAtPasswords);
  for (const part of parts) {
    const previous = groups.at(-1);
    if (previous && isNameFor(previous, part, controls)) previous.push(...part);
    else groups.push(part);
  }
  return groups;
}

export function pageForms(document: Document): PageForm[] {
  const controls = controlsIn(document.documentElement);
  const all = visibleFields(controls);
  return groupsOf(all, controls).flatMap((fields) => {
    const [first, last] = [fields[0], fields.at(-1)];
    if (!first || !last) return [];
    const depth = Math.min(...fields.map((field) => sharedDepth(first.ancestry, field.ancestry)));
    const next = all[all.indexOf(last) + 1]?.order ?? Infinity;
    const form = formOf(last.element);
    return {
      fields,
      around: first.ancestry.slice(-depth).filter((element) => element !== first.element),
      controls: controls
        .slice(first.order, Math.min(next, last.order + MAX_TRAILING))
        .filter((control) => formOf(control) === form),
    };
  });
}
