// Any touch of localStorage can throw: a browser may block it, and it may be full.
import { readShow, writeShow, type ShowProblem } from './show-json.ts';
import type { Show } from './show.ts';

export const STATE_KEY = 'mardis_calc_state';
const SET_ASIDE_PREFIX = `${STATE_KEY}_damaged_`;

export interface DamagedState {
  key: string;
  text: string;
  problem: ShowProblem;
}

/**
 * Chromium gives a file that touches localStorage before the browser has registered the page an empty store that is
 * never saved. Any answer from the browser shows that it has. The `load` event comes too early.
 */
export async function storageReady(): Promise<void> {
  try {
    if (location.protocol === 'file:') await navigator.storage.persisted();
  } catch {
    // A refusal is an answer too.
  }
}

export function readStored(key: string): string | null {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** Returns whether the browser took it. */
export function writeStored(key: string, text: string): boolean {
  try {
    localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

function damagedAt(key: string): DamagedState | undefined {
  const text = readStored(key);
  if (text === null) return undefined;
  const reading = readShow(text);
  return 'problem' in reading ? { key, text, problem: reading.problem } : undefined;
}

/** Stored state that cannot be read, whether still in its place or already set aside. */
export function listDamaged(): DamagedState[] {
  try {
    return Object.keys(localStorage)
      .filter((key) => key === STATE_KEY || key.startsWith(SET_ASIDE_PREFIX))
      .sort()
      .flatMap((key) => damagedAt(key) ?? []);
  } catch {
    return [];
  }
}

export function discardDamaged({ key, text }: DamagedState): void {
  // Another tab may have saved a good show under this key since it was listed.
  if (readStored(key) === text) localStorage.removeItem(key);
}

export function loadShow(): Show | undefined {
  const reading = readShow(readStored(STATE_KEY) ?? '');
  return 'show' in reading ? reading.show : undefined;
}

/** Returns whether the show was saved. Damaged state is overwritten only once a copy of it is safe. */
export function saveShow(show: Show): boolean {
  const damaged = damagedAt(STATE_KEY);
  if (damaged) {
    let copy = 1;
    while (![null, damaged.text].includes(readStored(SET_ASIDE_PREFIX + copy))) copy += 1;
    if (!writeStored(SET_ASIDE_PREFIX + copy, damaged.text)) return false;
  }
  return writeStored(STATE_KEY, writeShow(show));
}
