<script setup lang="ts">
import type { FieldProps } from '../types.ts';
import UiCheckbox from './UiCheckbox.vue';

defineProps<FieldProps>();
const model = defineModel<boolean>({ default: false });
</script>

<template>
  <UiCheckbox v-model="model" class="ui-switch" role="switch" :label :hint :error :hide-label />
</template>

<style>
.ui-check.ui-switch {
  gap: var(--space-3);
}
.ui-check.ui-switch > input {
  width: 2.25rem;
  height: 1.3125rem;
  margin: 0;
  border-radius: 1rem;
  background: radial-gradient(circle closest-side, var(--color-surface) 70%, transparent 78%) left / 1.3125rem
    no-repeat var(--color-border-strong);
  transition: background var(--transition);
  appearance: none;
}
.ui-check.ui-switch > input:checked {
  background-color: var(--color-accent);
  background-position: right;
}
@media (forced-colors: active) {
  .ui-check.ui-switch > input {
    appearance: auto;
  }
}
</style>
