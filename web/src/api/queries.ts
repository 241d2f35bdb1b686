// Only metadata goes through this cache. A revealed value lives in the component that shows it, and nowhere else.
import { keepPreviousData, QueryClient, useQuery, type UseQueryReturnType } from '@tanstack/vue-query';
import { showToast } from '@ui-kit';
import { computed, reactive, toValue, type MaybeRefOrGetter } from 'vue';
import { Cancelled, messageOf, request, RequestError } from './http.ts';

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // A vault on this machine answers with the network off.
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && error instanceof RequestError && error.status === 0,
    },
  },
});

export type Query<Reply> = UseQueryReturnType<Reply, Error>;

interface QueryOptions {
  enabled?: () => boolean;
  /** Keeps the last reply on screen while the next address loads. */
  keepPrevious?: boolean;
  pollMs?: number;
}

export function useGet<Reply>(url: MaybeRefOrGetter<string>, options: QueryOptions = {}): Query<Reply> {
  return useQuery<Reply, Error, Reply, string[]>({
    queryKey: computed(() => [toValue(url)]),
    queryFn: ({ queryKey }) => request<Reply>('GET', queryKey.join()),
    enabled: options.enabled,
    placeholderData: options.keepPrevious ? keepPreviousData : undefined,
    refetchInterval: options.pollMs,
    refetchIntervalInBackground: true,
  });
}

/** Reloads what is on screen, and drops the rest so that no page opens on data from before a change. */
export async function refreshAll(): Promise<void> {
  queryClient.removeQueries({ predicate: (query) => query.getObserversCount() === 0 });
  await queryClient.invalidateQueries();
}

export interface Action<Args extends unknown[]> {
  /** Tells whether it succeeded. */
  run: (...args: Args) => Promise<boolean>;
  pending: boolean;
  error: string | undefined;
  /** The server's complaints about the input, by dotted path. */
  problems: Record<string, string>;
}

/** Runs one thing at a time and keeps its progress and failure for the page to show. */
export function useAction<Args extends unknown[]>(work: (...args: Args) => Promise<unknown>): Action<Args> {
  const action: Action<Args> = reactive({
    pending: false,
    error: undefined,
    problems: {},
    async run(...args: Args) {
      if (action.pending) return false;
      Object.assign(action, { pending: true, error: undefined, problems: {} });
      try {
        await work(...args);
        return true;
      } catch (error) {
        if (!(error instanceof Cancelled)) action.error = messageOf(error);
        if (error instanceof RequestError) {
          action.problems = Object.fromEntries(error.problems.map(({ path, message }) => [path, message]));
        }
        return false;
      } finally {
        action.pending = false;
      }
    },
  });
  return action;
}

/** For work that has no place on the page for its failure. */
export async function toastFailure(work: Promise<unknown>): Promise<void> {
  try {
    await work;
  } catch (error) {
    if (!(error instanceof Cancelled)) showToast(messageOf(error), 'danger');
  }
}
