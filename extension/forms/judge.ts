// Compares where the markers went with the labels. The rules are at the top of main.ts.

export type Marker = 'username' | 'password' | 'newPassword';

export interface Trial {
  html: string;
  purpose: 'sign-in' | 'sign-up';
}

/** One input, after the fill. */
export interface Outcome {
  name: string;
  label?: string;
  obstacle?: 'hidden' | 'disabled' | 'read-only';
  received?: Marker;
}

export interface Verdict {
  faults: string[];
  passwordMisplaced: boolean;
  /** A value was missed because no input that is labelled for it can be typed in. */
  outOfReach: boolean;
}

const NOUNS = { username: 'user name', password: 'password', newPassword: 'new password' };
const LABELS: Record<Marker, string[]> = {
  username: ['username', 'emailAddress'],
  password: ['password', 'password.current'],
  newPassword: ['password', 'password.new'],
};

const alternatives = ({ label }: Outcome): string[] => label?.split(' OR ').map((part) => part.trim()) ?? [];
const accepts = (input: Outcome, marker: Marker): boolean =>
  alternatives(input).some((label) => LABELS[marker].includes(label));

export function judge(inputs: Outcome[], purpose: Trial['purpose']): Verdict {
  const verdict: Verdict = { faults: [], passwordMisplaced: false, outOfReach: false };
  if (inputs.every(({ label }) => label === undefined)) verdict.faults.push('no input is labelled');
  const markers: Marker[] =
    purpose === 'sign-in' ? ['username', 'password'] : ['username', 'password', 'newPassword'];
  for (const marker of markers) {
    const noun = NOUNS[marker];
    const filled = inputs.filter(({ received }) => received === marker);
    for (const input of filled.filter((input) => !accepts(input, marker))) {
      verdict.faults.push(
        `${noun} went into ${input.name}, ${input.label ? `labelled ${input.label}` : 'which has no label'}`,
      );
      if (marker !== 'username' && input.label) verdict.passwordMisplaced = true;
    }
    if (marker !== 'newPassword' && filled.length > 1)
      verdict.faults.push(`${noun} went into ${filled.length} inputs`);

    // Outside sign-in, a bare `password` is satisfied by either password, and the new one is asked for.
    const wanted = inputs.filter(
      (input) =>
        accepts(input, marker) &&
        (purpose === 'sign-in' || marker !== 'password' || !accepts(input, 'newPassword')),
    );
    const isServed = (input: Outcome): boolean =>
      input.received !== undefined && accepts(input, input.received);
    const reachable = wanted.filter(({ obstacle }) => !obstacle);
    const done =
      marker === 'newPassword' && reachable.length ? reachable.every(isServed) : wanted.some(isServed);
    if (wanted.length === 0 || done) continue;
    const missed = wanted
      .filter((input) => !isServed(input))
      .map(({ name, obstacle }) => (obstacle ? `${name} (${obstacle})` : name));
    verdict.faults.push(`${noun} did not go into ${missed.join(' or ')}`);
    if (reachable.length === 0) verdict.outOfReach = true;
  }
  return verdict;
}
