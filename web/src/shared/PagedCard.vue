<script setup lang="ts" generic="Item">
import { UiButton, UiCard, UiEmptyState, UiPagination } from '@ui-kit';
import { computed } from 'vue';
import { n, t } from '../i18n.ts';
import type { Paged } from './paging.ts';
import QueryState from './QueryState.vue';

const { paged } = defineProps<{ paged: Paged<Item>; title?: string; description?: string }>();
defineSlots<{ default: (props: { items: Item[] }) => unknown; empty?: () => unknown }>();

const contents = computed(() => paged.contents());
const summary = computed(() => {
  const first = (paged.page.value - 1) * paged.size + 1;
  const { total } = contents.value;
  return t('common.range', {
    first: n(first),
    last: n(Math.min(first + paged.size - 1, total)),
    count: total,
  });
});

function goTo(number: number): void {
  const { page } = paged;
  page.value = number;
}
</script>

<template>
  <div class="ui-stack">
    <UiCard flush :title :description>
      <QueryState :query="paged.query">
        <slot v-if="contents.items.length" :items="contents.items" />
        <UiEmptyState v-else-if="contents.total" :title="t('common.pastTheEnd')">
          <UiButton @click="goTo(1)">{{ t('common.firstPage') }}</UiButton>
        </UiEmptyState>
        <slot v-else name="empty"><UiEmptyState :title="t('common.nothing')" /></slot>
      </QueryState>
    </UiCard>
    <UiPagination
      v-if="contents.items.length && contents.total > paged.size"
      :page="paged.page.value"
      :page-count="Math.ceil(contents.total / paged.size)"
      :label="t('common.pages')"
      :summary
      :previous-label="t('common.previous')"
      :next-label="t('common.next')"
      @update:page="goTo"
    />
  </div>
</template>
