import { InvalidArgumentError, Option, type Command } from 'commander';
import { LIMITS } from '../../contract/limits.ts';

export const SECRET = ['<secret>', 'its exact title, or its id'] as const;

/** A command that has `--json`, and examples in its help. */
export function define(parent: Command, name: string, description: string, examples: string[]): Command {
  return parent
    .command(name)
    .description(description)
    .option('--json', 'print the result, or the error, as JSON')
    .addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((value, earlier: string[] = []) => [
    ...earlier,
    value,
  ]);
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

export const passphraseFile = (): Option =>
  new Option('--passphrase-file <file>', 'read the secret’s passphrase from a file, or - for standard input');

export const newPassphraseFile = (): Option =>
  new Option('--new-passphrase-file <file>', 'read the new passphrase from a file, or - for standard input');

export function withRevealOptions(command: Command): Command {
  return command
    .addOption(passphraseFile())
    .option('--reason <text>', 'why you need it, for the owner and the audit log');
}

export function withGeneratorOptions(command: Command): Command {
  return command
    .option(
      '-l, --length <number>',
      'length of a generated value',
      wholeNumber(LIMITS.generatedMin, LIMITS.generatedMax),
      32,
    )
    .option('--symbols', 'add punctuation to a generated value');
}
