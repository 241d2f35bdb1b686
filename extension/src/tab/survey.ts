// What a tab shows: its frames, each with its own origin and fields.
import type { FrameReport } from '../page/protocol.ts';
import { collectReports, type Address } from './call-page.ts';
import { isHttp, type Place } from './place.ts';

export interface Tab {
  id: number;
  origin: string;
}

export type Frame = FrameReport & Address & Place;

export interface Survey {
  /** The frames that can be seen, outermost first. Empty if the page cannot be entered. */
  frames: Frame[];
  /** The origins of frames that may hold the form, and that the extension has no permission to enter. */
  closedOrigins: string[];
}

const MOST_CLOSED_ORIGINS = 3;

const isWeb = (origin: string | undefined): origin is string => /^https?:\/\//.test(origin ?? '');

/** Undefined on the browser's own pages and on files. */
export function webTab({ id, url = '' }: Partial<chrome.tabs.Tab> = {}): Tab | undefined {
  return id !== undefined && isWeb(url) ? { id, origin: new URL(url).origin } : undefined;
}

const isAt = ({ path }: FrameReport, wanted: number[]): boolean => path.join() === wanted.join();

/** A frame counts only if each page around it says that it shows. Frames in shadow roots share a path, so all must. */
function shownFrames(reports: (FrameReport & Address)[]): Frame[] {
  const shown: Frame[] = [];
  for (const report of reports.toSorted((a, b) => a.path.length - b.path.length)) {
    const { path, origin } = report;
    const isParent = (other: FrameReport): boolean => path.length > 0 && isAt(other, path.slice(0, -1));
    const parents = shown.filter(isParent);
    const elements = parents.flatMap(({ children }) => children.filter(({ index }) => index === path.at(-1)));
    const isShown = path.length === 0 || (elements.length > 0 && elements.every(({ fillable }) => fillable));
    if (isShown && isWeb(origin))
      shown.push({ ...report, overHttp: isHttp(origin) || parents.some(({ overHttp }) => overHttp) });
  }
  return shown;
}

/** Most pages frame adverts and videos, so these are offered only where a form is missing or the person is in one. */
function closedOrigins(frames: Frame[], reports: FrameReport[]): string[] {
  const hasForm = frames.some((frame) => frame.hasForm);
  const closed = frames.flatMap(({ path, children }) =>
    children.filter(
      ({ index, fillable, focused }) =>
        fillable && (focused || !hasForm) && !reports.some((report) => isAt(report, [...path, index])),
    ),
  );
  const origins = closed.sort((a, b) => Number(b.focused) - Number(a.focused)).map(({ origin }) => origin);
  return [...new Set(origins.filter(isWeb))].slice(0, MOST_CLOSED_ORIGINS);
}

export async function surveyTab({ id, origin }: Tab): Promise<Survey> {
  // One frame that never answers must not keep the page itself from being filled.
  const reports = await collectReports(id, true)
    .catch(() => collectReports(id, false))
    .catch(() => []);
  const frames = shownFrames(reports);
  // The tab has gone to another site since the person asked.
  if (frames[0]?.origin !== origin) return { frames: [], closedOrigins: [] };
  return { frames, closedOrigins: closedOrigins(frames, reports) };
}

/** Likeliest first. */
export function signInFrames({ frames }: Survey): Frame[] {
  const weight = ({ focused, signIn }: Frame): number =>
    2 * Number(signIn.password || signIn.code) + Number(focused);
  return frames
    .filter(({ signIn }) => signIn.username || signIn.password || signIn.code)
    .sort((a, b) => weight(b) - weight(a));
}
