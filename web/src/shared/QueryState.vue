<script setup lang="ts" generic="Reply">
import { PhMagnifyingGlass } from '@phosphor-icons/vue';
import { UiEmptyState, UiErrorState, UiSkeleton } from '@ui-kit';
import { computed } from 'vue';
import { messageOf, RequestError } from '../api/http.ts';
import type { Query } from '../api/queries.ts';
import { t } from '../i18n.ts';

const { query, keep } = defineProps<{
  query: Query<Reply>;
  /** Stays on what was loaded even if it is deleted meanwhile: for a form. */
  keep?: boolean;
}>();
defineSlots<{ default: (props: { data: Reply }) => unknown }>();

const missing = computed(() => {
  const error = query.error.value;
  return error instanceof RequestError && error.status === 404;
});
const data = computed(() => (missing.value && !keep ? undefined : (query.data.value as Reply | undefined)));
</script>

<template>
  <slot v-if="data !== undefined" :data />
  <UiEmptyState
    v-else-if="missing"
    tone="neutral"
    :icon="PhMagnifyingGlass"
    :title="t('common.missing')"
    :description="t('common.missingHint')"
  />
  <UiErrorState
    v-else-if="query.error.value"
    :title="t('common.loadFailed')"
    :description="messageOf(query.error.value)"
    :retry-label="t('common.retry')"
    @retry="query.refetch()"
  />
  <UiSkeleton v-else :label="t('common.loading')" />
</template>
