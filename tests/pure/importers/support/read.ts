import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { exportDocument } from '../../../../src/contract/transfer.ts';
import { convert, ImportError, type ConvertOptions } from '../../../../src/importers/index.ts';

const bytesOf = (file: string | Uint8Array | object) =>
  file instanceof Uint8Array ? file : Buffer.from(typeof file === 'string' ? file : JSON.stringify(file));

export const valuesOf = (holder: any): Record<string, string> =>
  Object.fromEntries(holder.fields.map((field) => [field.name, field.value]));

/** Converts a file, and checks that the server would take the result as it is. */
export async function read(file: string | Uint8Array | object, options: ConvertOptions = {}) {
  const conversion = await convert(bytesOf(file), options);
  expect(exportDocument.parse(conversion.document)).toEqual(conversion.document);
  const secrets = conversion.document.secrets;
  const messages = conversion.warnings.map((warning) => warning.message).join('\n');
  return { ...conversion, secrets, values: secrets.map(valuesOf), messages };
}

export async function refusal(file: string | Uint8Array | object, options: ConvertOptions = {}) {
  const error = await convert(bytesOf(file), options).then(
    () => 'it was accepted',
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(ImportError);
  return { code: error.code, message: error.message };
}

/** Whether an outside tool is installed. Its absence is announced, and is a failure in CI. */
export function hasTool(name: string, flavour = '') {
  if (spawnSync(name, ['--version']).stdout?.includes(flavour)) return true;
  if (process.env.CI === 'true') throw new Error(`${name} is not installed`);
  process.stderr.write(`\nSKIPPED: the tests against the real ${name}, which is not installed.\n`);
  return false;
}

export const AWKWARD_PASSWORDS = [
  'say "hi", twice',
  'back\\slash\\',
  'two\nlines',
  '  spaces around  ',
  'semi;colon\ttab|bar',
  '=1+1',
  '007',
  'пароль 密码 🔑',
  "<a href='x'>&amp;",
];

export const csv = (rows: string[][], separator = ',', end = '\n') =>
  rows.map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(separator) + end).join('');
