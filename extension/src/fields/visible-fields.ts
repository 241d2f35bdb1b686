import { describeInput, isTypedIn, type Input } from './describe-input.ts';
import { isDisguisedUsername, kindOf, type Kind } from './input-kind.ts';
import { isVisible } from './visibility.ts';

/** Only the first so many visible inputs are judged. */
const MAX_INPUTS = 300;

export interface Field extends Input {
  kind: Kind;
}

export const isUsable = (input: HTMLInputElement): boolean => !input.matches(':disabled') && isVisible(input);

/** The controls that a person can type in, each with its kind. */
export function visibleFields(controls: HTMLElement[]): Field[] {
  const fields: Field[] = [];
  for (const [order, control] of controls.entries()) {
    if (fields.length === MAX_INPUTS) break;
    if (!isTypedIn(control) || !isUsable(control)) continue;
    const input = describeInput(control, order);
    const field = { ...input, kind: kindOf(input) };
    const previous = fields.at(-1);
    const isSecret = previous?.kind === 'password' || previous?.kind === 'code';
    if (
      field.kind === 'password' &&
      isSecret &&
      isDisguisedUsername(previous, fields.at(-2)?.kind === 'text')
    )
      previous.kind = 'text';
    fields.push(field);
  }
  return fields;
}
