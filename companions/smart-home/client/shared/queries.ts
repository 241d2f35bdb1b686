import { QueryClient, useQuery, type UseQueryReturnType } from '@tanstack/vue-query';
import { inject, type InjectionKey } from 'vue';
import type { HomeApi } from '../api/index.ts';
import type { Area } from '../api/model.ts';

export const API: InjectionKey<HomeApi> = Symbol('api');

export function useApi(): HomeApi {
  const api = inject(API);
  if (!api) throw new Error('The API was not provided.');
  return api;
}

/** The first part of every query's key. A change names the topics that it makes stale. */
export type Topic = 'devices' | 'live' | 'scan' | 'areas' | 'scripts';

export const queryClient = new QueryClient({
  // The house's network works without the internet, whatever the browser thinks of being online.
  defaultOptions: { queries: { retry: false, networkMode: 'always', refetchOnWindowFocus: false } },
});

/** Loads while the component is shown, and cancels when the last component that wants it has gone. */
export function useLoad<Data>(
  key: [Topic, ...(string | number)[]],
  load: (api: HomeApi, signal: AbortSignal) => Promise<Data>,
): UseQueryReturnType<Data, Error> {
  const api = useApi();
  return useQuery({ queryKey: key, queryFn: ({ signal }) => load(api, signal) });
}

export const useAreas = (): UseQueryReturnType<Area[], Error> =>
  useLoad(['areas', 'list'], (api, signal) => api.areas(signal));

/** Reloads what is on show. Settles when the lists are back: no one waits for live state. */
export async function refresh(topics: Topic[]): Promise<void> {
  await Promise.all(
    topics.map((topic) => {
      const reloaded = queryClient.invalidateQueries({ queryKey: [topic] });
      return topic === 'live' ? undefined : reloaded;
    }),
  );
}
