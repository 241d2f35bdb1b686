<script setup lang="ts" generic="Ask extends { id: string }">
import { PhHandPalm } from '@phosphor-icons/vue';
import { UiEmptyState } from '@ui-kit';
import PagedCard from '../shared/PagedCard.vue';
import { usePaged } from '../shared/paging.ts';

const { path, status } = defineProps<{
  path: string;
  status?: string;
  emptyTitle: string;
  emptyHint: string;
}>();
defineSlots<{ default: (props: { ask: Ask; place: number }) => unknown }>();
const paged = usePaged<Ask>(path, () => ({ status }), 20);
</script>

<template>
  <PagedCard :paged>
    <template #default="{ items }">
      <ul class="ui-list rows">
        <li v-for="(ask, place) in items" :key="ask.id"><slot :ask :place /></li>
      </ul>
    </template>
    <template #empty
      ><UiEmptyState :icon="PhHandPalm" :title="emptyTitle" :description="emptyHint"
    /></template>
  </PagedCard>
</template>
