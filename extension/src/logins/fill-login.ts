import type { SecretUrl, SecretUrls } from '@contract/logins.ts';
import type { Secret } from '@contract/secrets.ts';
import type { Connection } from '../server/connection.ts';
import { request } from '../server/request.ts';
import { fillFrame } from '../tab/call-page.ts';
import { signInFrames, surveyTab, type Frame, type Tab } from '../tab/survey.ts';
import { remember } from '../tab/tab-memory.ts';
import { accountOf } from './account.ts';
import { bestPlace, type Verdict } from './judge.ts';
import { currentCode, revealParts } from './open-values.ts';

export interface Choice {
  secret: Secret;
  /** The origin that the person saw it listed for. A same-domain match fills unasked only there. */
  listedFor?: string | undefined;
  /** The origin that they were warned of, and chose to fill all the same. */
  warnedOf?: string | undefined;
  passphrase?: string | undefined;
}

/** Why nothing was fetched. With `insecure` there is no going on. */
export interface Warning {
  verdict: Verdict;
  origin: string;
  overHttp: boolean;
  urls: SecretUrl[];
}

function partsFor(secret: Secret, { signIn }: Frame): ('username' | 'password')[] {
  const account = accountOf(secret);
  return (['username', 'password'] as const).filter((part) => signIn[part] && account[part]);
}

const takesCode = (secret: Secret, { signIn }: Frame): boolean =>
  signIn.code && accountOf(secret).seed !== undefined;

function mayFill(verdict: Verdict, origin: string, { listedFor, warnedOf }: Choice): boolean {
  if (verdict === 'insecure') return false;
  return verdict === 'exact' || origin === warnedOf || (verdict === 'domain' && origin === listedFor);
}

/** Look again, judge, reveal, fill. Only the values that the form has a field for are fetched. */
export async function fillLogin(
  connection: Connection,
  tab: Tab,
  choice: Choice,
): Promise<Warning | undefined> {
  const { secret, passphrase } = choice;
  const [survey, { urls }] = await Promise.all([
    surveyTab(tab),
    request<SecretUrls>(connection, 'GET', `/secrets/${secret.id}/urls`),
  ]);
  const frames = signInFrames(survey).filter(
    (frame) => partsFor(secret, frame).length > 0 || takesCode(secret, frame),
  );
  const best = bestPlace(urls, frames);
  if (!best) throw new Error('This page shows no field that this login has a value for.');

  const { place: frame, verdict } = best;
  const { origin, overHttp } = frame;
  if (!mayFill(verdict, origin, choice)) return { verdict, origin, overHttp, urls };

  const opening = { secret, passphrase, reason: `For ${origin}` };
  const parts = partsFor(secret, frame);
  if (parts.length > 0) await fillFrame(frame, 'sign-in', await revealParts(connection, opening, parts));
  if (takesCode(secret, frame))
    await fillFrame(frame, 'sign-in', { code: (await currentCode(connection, opening)).code });
  await remember(tab, { chosen: { id: secret.id, origin } });
  return undefined;
}
