import { LIMITS } from '@contract/limits.ts';
import type { Page } from '@contract/primitives.ts';
import { computed, toValue, watch, type MaybeRefOrGetter, type WritableComputedRef } from 'vue';
import type { CompanyPage } from '@contract/company.ts';
import { withParams, type Params } from '../api/http.ts';
import { useGet, type Query } from '../api/queries.ts';
import { useUrlParam } from './url-state.ts';

const LAST_PAGE = 100_000;

export interface Paged<Item> {
  query: Query<Page<Item> | CompanyPage<Item>>;
  page: WritableComputedRef<number>;
  size: number;
  contents: () => { items: Item[]; total: number };
}

/** One page of a list, its number kept in the URL. `/api/v1` counts by offset and `/api/secrets` by page. */
export function usePaged<Item>(
  path: MaybeRefOrGetter<string>,
  params: () => Params = () => ({}),
  size: number = LIMITS.pageDefault,
): Paged<Item> {
  const param = useUrlParam('page');
  const page = computed({
    get: () => Math.min(Math.max(Number.parseInt(param.value) || 1, 1), LAST_PAGE),
    set: (number) => (param.value = number > 1 ? String(number) : ''),
  });
  function url(): string {
    const place = toValue(path).startsWith('/api/v1')
      ? { offset: (page.value - 1) * size }
      : { page: page.value };
    return withParams(toValue(path), { ...params(), ...place, limit: size });
  }
  const query = useGet<Page<Item> | CompanyPage<Item>>(url, { keepPrevious: true });

  function contents(): { items: Item[]; total: number } {
    const reply = query.data.value as Page<Item> | CompanyPage<Item> | undefined;
    if (!reply) return { items: [], total: 0 };
    return 'items' in reply ? reply : { items: reply.data, total: reply.pagination.total };
  }

  watch(page, () => scrollTo({ top: 0 }));
  return { query, page, size, contents };
}
