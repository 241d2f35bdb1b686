<script setup lang="ts">
import { computed } from 'vue';
import { highlightPhp } from './highlight.ts';

const { source } = defineProps<{ source: string }>();
const tokens = computed(() => highlightPhp(source));
</script>

<template>
  <pre
    role="region"
    aria-label="PHP source"
    tabindex="0"
  ><code><span v-for="({ text, kind }, index) in tokens" :key="index" :data-kind="kind">{{ text }}</span></code></pre>
</template>

<style scoped>
pre {
  max-height: 20rem;
  padding: var(--space-3) var(--space-4);
  border-radius: var(--radius-md);
  overflow: auto;
  background: var(--color-sunken);
  tab-size: 4;
}
[data-kind='keyword'],
[data-kind='delimiter'] {
  color: var(--color-danger);
}
[data-kind^='function'],
[data-kind^='class-name'] {
  color: var(--color-accent);
}
[data-kind='string'] {
  color: var(--color-success);
}
[data-kind='variable'],
[data-kind='number'],
[data-kind='constant'] {
  color: var(--color-warning);
}
[data-kind='comment'] {
  color: var(--color-text-muted);
}
</style>
