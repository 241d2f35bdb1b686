<script setup lang="ts">
defineProps<{
  title?: string;
  description?: string;
  /** No padding, for a table or list that runs from edge to edge. */
  flush?: boolean;
}>();
</script>

<template>
  <section :class="['ui-card', { 'ui-card--flush': flush }]" :aria-label="title">
    <div v-if="title || $slots.actions" class="ui-card__header">
      <div class="ui-card__heading">
        <h2 v-if="title">{{ title }}</h2>
        <p v-if="description" class="ui-muted ui-small">{{ description }}</p>
      </div>
      <div v-if="$slots.actions" class="ui-row"><slot name="actions" /></div>
    </div>
    <div v-if="$slots.default" class="ui-card__body"><slot /></div>
  </section>
</template>

<style>
.ui-card {
  min-width: 0;
  border: 1px solid var(--color-border);
  border-radius: var(--radius-lg);
  background: var(--color-surface);
  box-shadow: var(--shadow-card);
}
.ui-card__header {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: var(--space-2) var(--space-4);
  padding: var(--space-4);
}
.ui-card__heading {
  display: grid;
  flex: 1 1 10rem;
  gap: var(--space-1);
  overflow-wrap: anywhere;
}
.ui-card__heading:has(p) {
  flex-basis: 16rem;
}
.ui-card__body {
  padding: var(--space-4);
}
.ui-card__header + .ui-card__body {
  padding-top: 0;
}
.ui-card--flush > .ui-card__body {
  padding: 0;
}
.ui-card--flush > .ui-card__header + .ui-card__body {
  border-top: 1px solid var(--color-border);
}
</style>
