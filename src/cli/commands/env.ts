import { connect } from '../client/api.ts';
import { revealByName, type RevealOptions } from '../client/reveal.ts';
import { printValue, type JsonOption } from '../terminal/output.ts';
import { notRepresentable, variablesOf, type Variable } from '../values/variables.ts';

export interface EnvOptions extends JsonOption, RevealOptions {
  field?: string[];
  upper?: boolean;
}

/** No quoting makes these safe: bash or zsh evaluates them, or they decide which code the next command runs. */
const RUNS_CODE = new RegExp(
  '^(PATH|path|FPATH|fpath|IFS|BASH_\\w+|BASHOPTS|BASHPID|SHELLOPTS|ZDOTDIR|R?PS\\d|R?PROMPT\\d?|prompt|PROMPT_COMMAND|' +
    'MAILPATH|MAILCHECK|S?RANDOM|OPTIND|HISTCMD|SECONDS|LINENO|LD_(PRELOAD|AUDIT|LIBRARY_PATH)|DYLD_\\w+)$',
);

function exportLine({ name, value, origin }: Variable, chosen: boolean): string {
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    const advice = 'Pass --upper to turn “api key” into API_KEY, or choose the fields with --field.';
    throw notRepresentable(origin, 'a shell allows only letters, digits and _ in a name', advice);
  }
  if (RUNS_CODE.test(name) && !chosen) {
    throw notRepresentable(
      origin,
      `${name} can make the shell run code`,
      'If you trust it, name it with --field.',
    );
  }
  return `export ${name}='${value.replaceAll("'", `'\\''`)}'\n`;
}

export async function env(name: string, options: EnvOptions): Promise<void> {
  const secret = await revealByName(await connect(), name, { intent: 'env', fields: options.field }, options);
  const variables = variablesOf(secret, options);
  const exports = options.json
    ? []
    : variables.map((variable) => exportLine(variable, options.field !== undefined));
  printValue(options, Object.fromEntries(variables.map((one) => [one.name, one.value])), exports.join(''));
}
