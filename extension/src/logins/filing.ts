// A token that is limited to some secrets can make a login only under one of its own tags or categories.
import type { Me } from '@contract/account.ts';
import type { Connection } from '../server/connection.ts';
import { request } from '../server/request.ts';

export interface Filing {
  label: string;
  metadata: { tags: string[] } | { category: string };
}

/** Undefined for a token that is not limited. Empty for one that is limited to single secrets. */
export async function filingsOf(connection: Connection): Promise<Filing[] | undefined> {
  const { limited_to: limits } = await request<Me>(connection, 'GET', '/me');
  if (!limits) return undefined;
  return [
    ...limits.tags.map((tag) => ({ label: `Tag: ${tag}`, metadata: { tags: [tag] } })),
    ...limits.categories.map((category) => ({ label: `Category: ${category}`, metadata: { category } })),
  ];
}
