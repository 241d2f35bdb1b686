import { afterAll, afterEach, beforeAll } from 'vitest';
import type { Api } from './api.ts';
import { failuresLoggedBy, type Env } from './processes.ts';
import { startVault, type Vault } from './vault.ts';

/** A server for the tests of one file, with its owner signed in. Both are set by the time a test runs. */
export function useVault(env: Env | (() => Env | Promise<Env>) = {}) {
  const fixture = {} as { vault: Vault; owner: Api };
  beforeAll(async () => {
    fixture.vault = await startVault(typeof env === 'function' ? await env() : env);
    fixture.owner = await fixture.vault.signIn();
  });
  // A 500 does not say its cause; the server's log does.
  afterEach(({ task }) => {
    if (task.result?.state === 'fail') console.error(failuresLoggedBy(fixture.vault.server).join('\n'));
  });
  afterAll(() => fixture.vault?.stop());
  return fixture;
}

export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;
export const fromNow = (milliseconds: number) => new Date(Date.now() + milliseconds).toISOString();
export const times = <Value>(count: number, make: (index: number) => Value) =>
  Array.from({ length: count }, (_, index) => make(index));

/** How often each outcome occurred. */
export function tally(outcomes: string[]) {
  const counts: Record<string, number> = {};
  for (const outcome of outcomes) counts[outcome] = (counts[outcome] ?? 0) + 1;
  return counts;
}
