<script setup lang="ts" generic="Data">
// The loading, error and empty states that every list shares.
import type { UseQueryReturnType } from '@tanstack/vue-query';
import { UiAlert, UiButton, UiCard, UiErrorState, UiSkeleton } from '../../../../ui-kit/index.ts';

const { isEmpty = (data: Data) => Array.isArray(data) && data.length === 0 } = defineProps<{
  query: UseQueryReturnType<Data, Error>;
  /** Completes "Loading …" and "Could not load …". */
  what: string;
  isEmpty?: (data: Data) => boolean;
}>();
defineSlots<{ default: (props: { data: Data }) => unknown; empty: () => unknown }>();
</script>

<template>
  <template v-if="query.data.value !== undefined">
    <UiAlert v-if="query.error.value" tone="danger" title="This may be out of date">
      {{ query.error.value.message }}
      <template #actions>
        <UiButton size="sm" :loading="query.isFetching.value" @click="query.refetch()">Try again</UiButton>
      </template>
    </UiAlert>
    <UiCard v-if="isEmpty(query.data.value)" flush><slot name="empty" /></UiCard>
    <slot v-else :data="query.data.value" />
  </template>
  <UiCard v-else flush>
    <UiErrorState
      v-if="query.error.value"
      :title="`Could not load ${what}`"
      :description="query.error.value.message"
      retry-label="Try again"
      @retry="query.refetch()"
    />
    <UiSkeleton v-else :label="`Loading ${what}`" />
  </UiCard>
</template>
