import type { BulkChange, BulkResult, DeletedCount } from '@contract/bulk.ts';
import { LIMITS } from '@contract/limits.ts';
import type { Page } from '@contract/primitives.ts';
import type { Secret } from '@contract/secrets.ts';
import { showToast } from '@ui-kit';
import { shallowReactive, watch } from 'vue';
import { hasCode, request, v1, withParams, type Params } from '../api/http.ts';
import { refreshAll } from '../api/queries.ts';
import { t } from '../i18n.ts';

export interface Selection {
  /** By id. */
  secrets: Map<string, Secret>;
  set: (secret: Secret, chosen: boolean) => void;
  selectAll: () => Promise<void>;
  change: (set: BulkChange) => Promise<void>;
  remove: () => Promise<void>;
}

/** Lasts from page to page. A new filter ends it, so that nothing out of sight is changed. */
export function useSelection(filters: () => Params): Selection {
  const secrets = shallowReactive(new Map<string, Secret>());
  const listed = (): string => JSON.stringify(filters());
  watch(listed, () => secrets.clear());

  async function selectAll(): Promise<void> {
    const [began, params] = [listed(), { ...filters(), sort: 'created_at', limit: LIMITS.pageMax }];
    const found: Secret[] = [];
    for (let isLast = false; !isLast && found.length < LIMITS.bulkSecrets;) {
      const { items } = await request<Page<Secret>>(
        'GET',
        withParams(v1`/secrets`, { ...params, offset: found.length }),
      );
      found.push(...items);
      isLast = items.length < LIMITS.pageMax;
    }
    if (listed() === began) for (const secret of found) secrets.set(secret.id, secret);
  }

  async function send<Reply>(path: string, set?: BulkChange): Promise<Reply> {
    if (secrets.size > LIMITS.bulkSecrets) throw new Error(t('bulk.tooMany', { count: LIMITS.bulkSecrets }));
    try {
      const reply = await request<Reply>('POST', path, { body: { ids: [...secrets.keys()], set } });
      secrets.clear();
      return reply;
    } catch (error) {
      if (!hasCode(error, 'secret_not_found')) throw error;
      const { secret_id: id } = error.details as { secret_id: string };
      const title = secrets.get(id)?.title;
      secrets.delete(id);
      throw new Error(t('bulk.gone', { title }), { cause: error });
    } finally {
      void refreshAll();
    }
  }

  return {
    secrets,
    set: (secret, chosen) => void (chosen ? secrets.set(secret.id, secret) : secrets.delete(secret.id)),
    selectAll,
    async change(set) {
      const { updated } = await send<BulkResult>(v1`/secrets/bulk`, set);
      showToast(t('bulk.changed', { count: updated }));
    },
    async remove() {
      const { deleted } = await send<DeletedCount>(v1`/secrets/bulk-delete`);
      showToast(t('bulk.deleted', { count: deleted }));
    },
  };
}
