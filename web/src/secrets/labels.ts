import { LIMITS } from '@contract/limits.ts';
import type { Page } from '@contract/primitives.ts';
import type { LabelCount } from '@contract/secrets.ts';
import { computed, type ComputedRef } from 'vue';
import { v1, withParams } from '../api/http.ts';
import { useGet } from '../api/queries.ts';

/** The categories or tags in use, narrowed by the server to those that contain `q`. */
export function useLabels(kind: 'categories' | 'tags', q: () => string = () => ''): ComputedRef<string[]> {
  const { data } = useGet<Page<LabelCount>>(
    () => withParams(v1`/${kind}`, { q: q().slice(0, LIMITS.tag).toWellFormed(), limit: LIMITS.pageMax }),
    { keepPrevious: true },
  );
  return computed(() => data.value?.items.map(({ name }) => name) ?? []);
}
