import type { Secret } from '@contract/secrets.ts';
import { shallowReactive, watch, type Ref } from 'vue';
import { searchLogins } from '../logins/find-matches.ts';
import { messageOf } from '../message-of.ts';
import type { Connection } from '../server/connection.ts';

interface Search {
  /** Undefined while nothing is searched for. */
  found: Secret[] | undefined;
  isComplete: boolean;
  isStale: boolean;
  error: string | undefined;
}

const IDLE: Search = { found: undefined, isComplete: true, isStale: false, error: undefined };
const PAUSE_MS = 120;

export function useSearch(connection: Connection, query: Ref<string>): Search {
  const search = shallowReactive({ ...IDLE });
  watch(
    () => query.value.trim(),
    (words, _earlier, onCleanup) => {
      if (!words) return void Object.assign(search, IDLE);
      search.isStale = true;
      let isLatest = true;
      const timer = setTimeout(async () => {
        const result = await searchLogins(connection, words).catch((error: unknown) => ({
          isStale: true,
          error: messageOf(error),
        }));
        if (isLatest) Object.assign(search, IDLE, result);
      }, PAUSE_MS);
      onCleanup(() => {
        isLatest = false;
        clearTimeout(timer);
      });
    },
    { immediate: true },
  );
  return search;
}
