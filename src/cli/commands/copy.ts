import { spawn } from 'node:child_process';
import { hash } from 'node:crypto';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { fieldCalled } from '../../contract/login-fields.ts';
import { PACKAGE_ROOT } from '../../config/package-info.ts';
import type { Secret } from '../../contract/secrets.ts';
import { connect, type Api } from '../client/api.ts';
import { fieldList, findSecret } from '../client/find-secret.ts';
import { locateTarget } from '../client/locate.ts';
import { reveal, revealByName, type RevealOptions } from '../client/reveal.ts';
import { usageError } from '../failure.ts';
import { readOneLine } from '../files.ts';
import { clearIfHolding, clipboardEnvironment, findClipboard, send } from '../terminal/clipboard.ts';
import { print, type JsonOption } from '../terminal/output.ts';

export interface CopyOptions extends JsonOption, RevealOptions {
  clearAfter: number;
}

/** Some clipboards change line endings. */
const fingerprintOf = (text: string): string => hash('sha256', text.replace(/[\r\n]/g, ''));

async function revealMainField(api: Api, name: string, options: CopyOptions): Promise<Secret> {
  const secret = await findSecret(api, name);
  const hidden = secret.fields.filter(({ encrypted, masked }) => encrypted || masked);
  const [only, other] = hidden.length > 0 ? hidden : secret.fields;
  const field = fieldCalled(secret, 'password') ?? (other ? undefined : only);
  if (!field) throw usageError(`Name the field of “${secret.title}” to copy.`, fieldList(secret));
  return reveal(api, secret, { intent: 'copy', fields: [field.name] }, options);
}

/** In a process of its own, which outlives this one and its terminal. */
async function clearLater(value: string, seconds: number): Promise<void> {
  const child = spawn(
    process.execPath,
    [join(PACKAGE_ROOT, 'dist/cli.js'), 'clear-clipboard', String(seconds)],
    {
      detached: true,
      windowsHide: true,
      env: clipboardEnvironment(),
      stdio: ['pipe', 'ignore', 'ignore'],
    },
  );
  await finished(child.stdin.end(fingerprintOf(value)), { readable: false });
  child.unref();
}

export async function copy(
  target: string,
  fieldArgument: string | undefined,
  options: CopyOptions,
): Promise<void> {
  const clipboard = findClipboard();
  const api = await connect();
  const { secret: name, field } = await locateTarget(api, target, fieldArgument);
  const { id, title, fields } = await (field === undefined
    ? revealMainField(api, name, options)
    : revealByName(api, name, { intent: 'copy', fields: [field] }, options));
  const value = fields[0]?.value ?? '';
  const seconds = options.clearAfter;
  send(clipboard.write, value);
  await clearLater(value, seconds);
  print(options, { id, title, field: fields[0]?.name, clear_after: seconds }, () => [
    `Copied “${fields[0]?.name}” of “${title}”. The clipboard is cleared in ${seconds} s.`,
  ]);
}

export async function clearClipboard(seconds: number): Promise<void> {
  const fingerprint = await readOneLine('-');
  await sleep(seconds * 1000);
  clearIfHolding(findClipboard(), (text) => fingerprintOf(text) === fingerprint);
}
