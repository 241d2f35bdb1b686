<script setup lang="ts">
defineProps<{
  label: string;
  /** From 0 to 1. Without it the bar only shows that work goes on. */
  value?: number;
}>();
</script>

<template>
  <div class="ui-progress">
    <p role="status">{{ label }}</p>
    <progress v-if="value === undefined" :aria-label="label" />
    <progress v-else :aria-label="label" :value />
  </div>
</template>

<style>
.ui-progress progress {
  width: 100%;
  accent-color: var(--color-accent);
}
</style>
