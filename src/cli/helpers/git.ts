// Git's credential protocol: lines of key=value, with no quoting.
import { fieldCalled } from '../../contract/login-fields.ts';
import { parseSite } from '../../contract/login-urls.ts';
import { connect } from '../client/api.ts';
import { failedWith, Failure, usageError } from '../failure.ts';
import { readBytes } from '../files.ts';
import { tell } from '../terminal/output.ts';
import { revealAccount, TOKEN_NAMES, TOKEN_USER } from './account.ts';
import { chooseLogin } from './choose-login.ts';

const REQUEST_BYTES = 1024 * 1024;
const BREAKS_A_LINE = /[\0\r\n]/;

function parseRequest(text: string): Map<string, string> {
  const request = new Map<string, string>();
  for (const line of text.split(/\r?\n/)) {
    if (line === '') break;
    const at = line.indexOf('=');
    const key = line.slice(0, at);
    // A second host, or a line break in a value, is how a crafted URL gets another site's password.
    if (at < 1 || BREAKS_A_LINE.test(line) || (request.has(key) && !key.endsWith('[]')))
      throw usageError('This is not a request from git.', 'It takes lines of key=value, each key once.');
    request.set(key, line.slice(at + 1));
  }
  return request;
}

async function answer(request: Map<string, string>): Promise<void> {
  const { protocol = '', host = '', username: asked, path } = Object.fromEntries(request);
  const url =
    /^https?$/.test(protocol) && !/[/@?#]/.test(host) ? parseSite(`${protocol}://${host}`) : undefined;
  if (!url) return;
  const api = await connect();
  const login = await chooseLogin(api, { urls: [url], tag: 'git', username: asked, path });
  const { username: stored, password } = await revealAccount(api, login, 'git-credential', url.host);
  if (asked && stored && asked !== stored)
    throw new Failure('secret_not_found', `“${login.title}” is for another user than “${asked}”.`);
  const username = stored || asked || (fieldCalled(login, ...TOKEN_NAMES) && TOKEN_USER);
  if (BREAKS_A_LINE.test(`${username}${password}`))
    throw new Failure(
      'failed',
      `“${login.title}” has a line break or NUL in its user name or password, which git cannot take.`,
    );
  process.stdout.write(`${username ? `username=${username}\n` : ''}password=${password}\n`);
}

/** Only `get` does anything. Git sends `erase` after any refused login, and `store` after every accepted one. */
export async function gitCredential(operation: string): Promise<void> {
  const request = await readBytes('-', REQUEST_BYTES);
  if (operation !== 'get') return;
  await answer(parseRequest(request.toString())).catch((error: unknown) => {
    if (!failedWith(error, 'secret_not_found')) throw error;
    tell(`creds: ${error.message}`, ...error.advice);
  });
}
