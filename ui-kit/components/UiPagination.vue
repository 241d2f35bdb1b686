<script setup lang="ts">
import { PhCaretLeft, PhCaretRight } from '@phosphor-icons/vue';
import UiIconButton from './UiIconButton.vue';

defineProps<{
  label: string;
  pageCount: number;
  /** Such as "51–100 of 1,000". */
  summary: string;
  previousLabel: string;
  nextLabel: string;
}>();
/** Counted from 1. */
const page = defineModel<number>('page', { required: true });
</script>

<template>
  <nav class="ui-row" :aria-label="label">
    <p class="ui-grow ui-muted ui-small" aria-live="polite">{{ summary }}</p>
    <template v-if="pageCount > 1 || page > 1">
      <UiIconButton
        variant="secondary"
        :icon="PhCaretLeft"
        :label="previousLabel"
        :disabled="page <= 1"
        @click="page -= 1"
      />
      <UiIconButton
        variant="secondary"
        :icon="PhCaretRight"
        :label="nextLabel"
        :disabled="page >= pageCount"
        @click="page += 1"
      />
    </template>
  </nav>
</template>
