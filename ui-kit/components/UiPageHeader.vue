<script setup lang="ts">
defineProps<{ title: string; description?: string }>();
</script>

<template>
  <div class="ui-page-header">
    <div class="ui-page-header__text">
      <slot name="above" />
      <h1>{{ title }}</h1>
      <p v-if="description" class="ui-muted">{{ description }}</p>
      <slot name="below" />
    </div>
    <div v-if="$slots.default" class="ui-row"><slot /></div>
  </div>
</template>

<style>
.ui-page-header {
  display: flex;
  flex-wrap: wrap;
  align-items: end;
  gap: var(--space-3) var(--space-4);
}
.ui-page-header__text {
  display: flex;
  flex: 1 1 12rem;
  flex-direction: column;
  gap: var(--space-1);
  min-width: 0;
}

/* On a phone a long heading takes the whole width, and the actions go below it. */
@media (width < 40rem) {
  .ui-page-header__text {
    flex-basis: auto;
  }
  .ui-page-header h1 {
    font-size: var(--text-xl);
  }
}
</style>
