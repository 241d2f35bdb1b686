import type { Secret } from '@contract/secrets.ts';
import { messageOf } from '../message-of.ts';
import type { SignUpForm } from '../page/protocol.ts';
import type { Connection } from '../server/connection.ts';
import { failedWith, request } from '../server/request.ts';
import { fillFrame } from '../tab/call-page.ts';
import type { Frame, Tab } from '../tab/survey.ts';
import { remember } from '../tab/tab-memory.ts';
import { accountOf } from './account.ts';
import type { Filing } from './filing.ts';
import { revealParts } from './open-values.ts';

export interface Draft {
  /** The login to update. Without one, a new login is made. */
  existing: Secret | undefined;
  title: string;
  filing: Filing | undefined;
  username: string;
  password: string;
  passphrase?: string | undefined;
  /** The version whose password the site knows, if that is not the current one. */
  workingVersionId?: string | undefined;
}

/** A field that is only named keeps its value and flags. */
function updatedFields(existing: Secret, { username, password }: Draft): object[] {
  const account = accountOf(existing);
  const fields = new Map<string, object>(existing.fields.map(({ name }) => [name, { name }]));
  if (username && username !== account.username?.value) {
    const { name = 'username', encrypted = false, masked = false } = account.username ?? {};
    fields.set(name, { name, value: username, encrypted, masked });
  }
  const name = account.password?.name ?? 'password';
  return [...fields.set(name, { name, value: password }).values()];
}

/** Only the origin is kept as the URL: the rest of a sign-in page's address often holds a token. */
function sendLogin(connection: Connection, origin: string, draft: Draft): Promise<Secret> {
  const { existing, title, filing, username, password, passphrase } = draft;
  if (existing) {
    return request(connection, 'PATCH', `/secrets/${existing.id}`, {
      fields: updatedFields(existing, draft),
      expected_revision: existing.revision,
      // On a secret without a passphrase, this would set one.
      passphrase: existing.has_passphrase ? passphrase : undefined,
    });
  }
  const fields = [
    ...(username ? [{ name: 'username', value: username, encrypted: false }] : []),
    { name: 'password', value: password },
    { name: 'url', value: origin, encrypted: false },
  ];
  return request(connection, 'POST', '/secrets', { title, fields, ...filing?.metadata });
}

export async function saveLogin(connection: Connection, origin: string, draft: Draft): Promise<Secret> {
  try {
    return await sendLogin(connection, origin, draft);
  } catch (cause) {
    if (!failedWith(cause, 'unreachable', 'not_ours')) throw cause;
    throw new Error(`${messageOf(cause)} It may have saved all the same: look in the web app.`, { cause });
  }
}

/** A form that changes a password asks for the old one too. */
export const fillsCurrent = (signUp: SignUpForm | undefined, login: Secret): boolean =>
  signUp?.lacksCurrent === true && accountOf(login).password !== undefined;

/** Stores first, so the site never has a password that the vault lacks. `unfilled` says why the page did not get it. */
export async function storeThenFill(
  connection: Connection,
  { tab, frame, signUp }: { tab: Tab; frame: Frame; signUp: SignUpForm | undefined },
  draft: Draft,
): Promise<{ saved: Secret; unfilled?: unknown }> {
  const { existing: secret, passphrase, workingVersionId: versionId } = draft;
  const reason = `For ${frame.origin}`;
  const old =
    secret && fillsCurrent(signUp, secret)
      ? await revealParts(connection, { secret, passphrase, reason, versionId }, ['password'])
      : {};
  const earlierVersionId = versionId ?? secret?.version_id;
  // A click beside the popup ends it at once, while the server goes on to save.
  await remember(tab, {
    ...(secret && { generated: { secretId: secret.id, earlierVersionId } }),
    failure: `The popup closed too soon. “${secret?.title ?? draft.title}” may have a generated password that the page did not get.`,
  });
  let saved: Secret | undefined;
  try {
    saved = await saveLogin(connection, frame.origin, draft);
    await remember(tab, {
      chosen: { id: saved.id, origin: frame.origin },
      generated: { secretId: saved.id, earlierVersionId },
    });
    const username = signUp?.lacksUsername && draft.username ? { username: draft.username } : {};
    await fillFrame(frame, 'sign-up', { ...username, ...old, newPassword: draft.password });
    return { saved };
  } catch (error) {
    if (!saved) throw error;
    return { saved, unfilled: error };
  } finally {
    await remember(tab, { failure: undefined });
  }
}
