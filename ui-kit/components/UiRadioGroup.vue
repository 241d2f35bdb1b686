<script setup lang="ts" generic="Value extends string">
import { useId } from 'vue';
import type { Option } from '../types.ts';

defineProps<{ label: string; hideLabel?: boolean; options: readonly Option<Value>[] }>();
const model = defineModel<Value>({ required: true });
const name = useId();
</script>

<template>
  <fieldset class="ui-radios">
    <legend :class="{ 'ui-visually-hidden': hideLabel }">{{ label }}</legend>
    <label v-for="option in options" :key="option.value">
      <input v-model="model" type="radio" :name :value="option.value" />
      <span>
        {{ option.label }}
        <small v-if="option.hint">{{ option.hint }}</small>
      </span>
    </label>
  </fieldset>
</template>

<style>
.ui-radios {
  position: relative;
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--column, 14rem)), 1fr));
  gap: var(--space-2);
}
.ui-radios label {
  display: flex;
  gap: var(--space-2);
  padding: var(--space-2) var(--space-3);
  border: 1px solid var(--color-border);
  border-radius: var(--radius-md);
  font-weight: var(--weight-medium);
  cursor: pointer;
}
.ui-radios label:has(:checked) {
  border-color: var(--color-accent);
  background: var(--color-accent-soft);
}
.ui-radios input {
  flex: none;
  height: 1.5em;
  margin: 0;
}
.ui-radios small {
  display: block;
  color: var(--color-text-muted);
  font-size: var(--text-sm);
  font-weight: normal;
}
</style>
