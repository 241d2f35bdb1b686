<script setup lang="ts">
defineProps<{ label?: string }>();
</script>

<template>
  <span class="ui-spinner" :role="label ? 'status' : undefined" :aria-label="label" />
</template>

<style>
.ui-spinner {
  display: inline-block;
  flex: none;
  width: 1rem;
  height: 1rem;
  border: 2px solid currentColor;
  border-right-color: transparent;
  border-radius: 50%;
  animation: ui-spin 0.8s linear infinite;
}
@keyframes ui-spin {
  to {
    rotate: 1turn;
  }
}
</style>
