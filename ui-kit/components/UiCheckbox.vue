<script setup lang="ts">
import { useId } from 'vue';
import { controlAttrs } from '../control-attrs.ts';
import type { FieldProps } from '../types.ts';

defineOptions({ inheritAttrs: false });
defineProps<FieldProps>();
const model = defineModel<boolean>({ default: false });
const id = useId();
</script>

<template>
  <div :class="['ui-check', $attrs.class]">
    <input
      :id
      v-model="model"
      type="checkbox"
      :aria-invalid="error ? true : undefined"
      :aria-describedby="hint || error ? `${id}-more` : undefined"
      v-bind="controlAttrs($attrs)"
    />
    <div>
      <label :for="id" :class="{ 'ui-visually-hidden': hideLabel }">{{ label }}</label>
      <div v-if="hint || error" :id="`${id}-more`" class="ui-small">
        <p v-if="error" class="ui-check__error" role="alert">{{ error }}</p>
        <p v-if="hint" class="ui-muted">{{ hint }}</p>
      </div>
    </div>
  </div>
</template>

<style>
.ui-check {
  position: relative;
  display: flex;
  align-items: start;
  gap: var(--space-2);
}
.ui-check > input {
  flex: none;
  width: 1rem;
  height: 1rem;
  margin: calc((1.5em - 1rem) / 2) 0 0;
}
.ui-check > div {
  min-width: 0;
}
.ui-check :is(input, label) {
  cursor: pointer;
}
.ui-check > input:disabled {
  opacity: 0.5;
  cursor: not-allowed;
}
.ui-check__error {
  color: var(--color-danger);
}
</style>
