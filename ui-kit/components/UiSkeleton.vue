<script setup lang="ts">
const { lines = 4 } = defineProps<{ label: string; lines?: number }>();
</script>

<template>
  <div class="ui-skeleton" role="status" :aria-label="label">
    <span v-for="line in lines" :key="line" />
  </div>
</template>

<style>
.ui-skeleton {
  display: grid;
  gap: var(--space-4);
  padding: var(--space-4);
}
.ui-skeleton span {
  height: 1rem;
  border-radius: var(--radius-sm);
  background: var(--color-border);
  animation: ui-pulse 1s ease-in-out infinite alternate;
}
.ui-skeleton span:nth-child(3n + 1) {
  width: 45%;
}
.ui-skeleton span:nth-child(3n) {
  width: 75%;
}
@keyframes ui-pulse {
  from {
    opacity: 0.3;
  }
}
</style>
