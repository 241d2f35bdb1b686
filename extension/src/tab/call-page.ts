// Calls into the script of src/page/. Only the extension starts a call: it takes no message from any page.
import type { Values } from '../fields/fill-fields.ts';
import type { Purpose } from '../fields/form-roles.ts';
import { ENTRY, type FrameReport, type PageScript, type Typed } from '../page/protocol.ts';

type Target = chrome.scripting.InjectionTarget;

/** One document, and the origin that it must still have. */
export interface Address {
  target: Target;
  origin: string;
}

/** A page that shows an alert, or is busy, runs no script of ours. */
const PATIENCE_MS = 3000;

const NAMES: Record<keyof Values, string> = {
  username: 'user name',
  password: 'password',
  newPassword: 'new password',
  code: 'code',
};

function inTime<Result>(work: Promise<Result>): Promise<Result> {
  const late = new Promise<never>((_, reject) => setTimeout(reject, PATIENCE_MS, new Error('No answer')));
  return Promise.race([work, late]);
}

/** Sent to the frame as text, so it can use nothing from this file. */
function callScript(entry: string, method: keyof PageScript, args: unknown[]): unknown {
  const script = Reflect.get(globalThis, Symbol.for(entry)) as PageScript | undefined;
  return script ? Reflect.apply(script[method], script, args) : null;
}

function call<Method extends keyof PageScript>(
  target: Target,
  method: Method,
  ...args: Parameters<PageScript[Method]>
): Promise<chrome.scripting.InjectionResult<unknown>[]> {
  return inTime(
    chrome.scripting.executeScript({
      target,
      injectImmediately: true,
      func: callScript,
      args: [ENTRY, method, args],
    }),
  );
}

/** From each frame that the extension may enter. A document's id, where the browser has them, does not outlive it. */
export async function collectReports(tabId: number, allFrames: boolean): Promise<(FrameReport & Address)[]> {
  const script = { target: { tabId, allFrames }, injectImmediately: true, files: ['page.js'] };
  return (await inTime(chrome.scripting.executeScript(script))).flatMap(({ result, documentId, frameId }) => {
    const target = documentId ? { tabId, documentIds: [documentId] } : { tabId, frameIds: [frameId] };
    return result ? { ...(result as FrameReport), target } : [];
  });
}

async function answerOf<Answer>(calling: ReturnType<typeof call>): Promise<Answer> {
  const [answer] = await calling.catch(() => []);
  if (!answer?.result) throw new Error('The page has changed, or does not answer. Try again.');
  return answer.result as Answer;
}

/** Throws unless every value went in. */
export async function fillFrame(
  { target, origin }: Address,
  purpose: Purpose,
  values: Values,
): Promise<void> {
  const filled = await answerOf<string[]>(call(target, 'fill', origin, purpose, values));
  const missed = (Object.keys(values) as (keyof Values)[]).filter(
    (key) => values[key] && !filled.includes(key),
  );
  if (missed.length > 0)
    throw new Error(`The page did not take the ${missed.map((key) => NAMES[key]).join(' or the ')}.`);
}

export function readFrame({ target, origin }: Address, purpose: Purpose): Promise<Typed> {
  return answerOf(call(target, 'read', origin, purpose));
}
