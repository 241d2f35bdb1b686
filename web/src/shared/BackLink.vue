<script setup lang="ts">
import { PhCaretLeft } from '@phosphor-icons/vue';
import { RouterLink } from 'vue-router';

defineProps<{ to: string; label: string }>();
</script>

<template>
  <RouterLink :to class="back-link ui-muted ui-small">
    <PhCaretLeft :size="13" aria-hidden="true" />
    <span class="ui-truncate">{{ label }}</span>
  </RouterLink>
</template>

<style>
.back-link {
  display: flex;
  align-items: center;
  align-self: start;
  gap: var(--space-1);
  max-width: 100%;
  min-height: 1.5rem;
  text-decoration: none;
}
.back-link:hover {
  color: var(--color-text);
}
</style>
