import { OperatorError } from '../contract/errors.ts';

/** Typed readers over environment variables. An empty variable counts as unset; a bad one stops the start. */
export interface Environment {
  text(name: string): string | undefined;
  required(name: string, because: string): string;
  integer(name: string, fallback: number, min: number, max: number): number;
  boolean(name: string): boolean;
  choice<Choice extends string>(name: string, choices: readonly [Choice, ...Choice[]]): Choice;
  url(name: string): URL | undefined;
  list(name: string, fallback: string[]): string[];
}

export function readEnvironment(variables: NodeJS.ProcessEnv): Environment {
  const text = (name: string): string | undefined => variables[name]?.trim() || undefined;
  const refuse = (name: string, expected: string): never => {
    throw new OperatorError(`${name} must be ${expected}.`);
  };
  return {
    text,
    required: (name, because) => text(name) ?? refuse(name, `set ${because}`),
    integer(name, fallback, min, max) {
      const value = text(name) ?? String(fallback);
      const fits = /^\d+$/.test(value) && Number(value) >= min && Number(value) <= max;
      return fits ? Number(value) : refuse(name, `a whole number from ${min} to ${max}`);
    },
    boolean(name) {
      const value = text(name) ?? 'false';
      if (/^(true|1|yes|on)$/i.test(value)) return true;
      return /^(false|0|no|off)$/i.test(value) ? false : refuse(name, 'true or false');
    },
    choice(name, choices) {
      const value = text(name)?.toLowerCase() ?? choices[0];
      return choices.find((choice) => choice === value) ?? refuse(name, `one of ${choices.join(', ')}`);
    },
    url(name) {
      const value = text(name);
      if (value === undefined) return undefined;
      return /^https?:\/\//i.test(value) && URL.canParse(value)
        ? new URL(value)
        : refuse(name, 'a URL that starts with http:// or https://');
    },
    list: (name, fallback) =>
      text(name)
        ?.split(/[\s,]+/)
        .filter(Boolean) ?? fallback,
  };
}
