import { LIMITS } from '../../contract/limits.ts';
import type { Page } from '../../contract/primitives.ts';
import { query, type Api } from './api.ts';

/** Reads a list to its end, or until it has `limit` items. */
export async function readPages<Item>(
  api: Api,
  path: string,
  filter: Parameters<typeof query>[0] = {},
  limit = Infinity,
): Promise<{ items: Item[]; total: number }> {
  const items: Item[] = [];
  for (;;) {
    const size = Math.min(LIMITS.pageMax, limit - items.length);
    const page = await api.call<Page<Item>>(
      'GET',
      path + query({ ...filter, offset: items.length, limit: size }),
    );
    items.push(...page.items);
    if (page.items.length === 0 || items.length >= Math.min(page.total, limit))
      return { items, total: page.total };
  }
}
