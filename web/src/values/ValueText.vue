<script setup lang="ts">
// Digits and punctuation get colours of their own in a short value, so that 0 and O can be told apart.
import { computed } from 'vue';

const LONGEST_COLOURED = 200;
const { text } = defineProps<{ text: string }>();

const runs = computed(() => {
  if (text.length > LONGEST_COLOURED) return [{ text, kind: undefined }];
  return text.split(/(\d+|[!-/:-@[-`{-~]+)/).map((run, index) => ({
    text: run,
    kind: index % 2 ? (/\d/.test(run) ? 'digit' : 'symbol') : undefined,
  }));
});
</script>

<template>
  <span class="value-text" translate="no">
    <span v-for="(run, index) in runs" :key="index" :data-kind="run.kind">{{ run.text }}</span>
  </span>
</template>

<style>
.value-text [data-kind='digit'] {
  color: var(--color-accent);
}
.value-text [data-kind='symbol'] {
  color: var(--color-danger);
}
</style>
