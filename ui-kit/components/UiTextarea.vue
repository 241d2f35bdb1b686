<script setup lang="ts">
import { controlAttrs } from '../control-attrs.ts';
import type { FieldProps } from '../types.ts';
import UiField from './UiField.vue';

defineOptions({ inheritAttrs: false });
const { rows = 3 } = defineProps<FieldProps & { mono?: boolean; rows?: number }>();
const model = defineModel<string>({ default: '' });
</script>

<template>
  <UiField v-slot="{ control }" :label :hint :error :hide-label :class="$attrs.class">
    <textarea
      v-model="model"
      :rows
      :class="['ui-control ui-textarea', { 'ui-mono': mono }]"
      :style="{ '--rows': rows }"
      v-bind="{ ...control, ...controlAttrs($attrs) }"
    />
  </UiField>
</template>

<style>
.ui-control.ui-textarea {
  --inset: calc((var(--control-height) - 1lh - 2px) / 2);
  min-height: calc(var(--control-height) + (var(--rows) - 1) * 1lh);
  max-height: 20rem;
  padding-block: var(--inset);
  field-sizing: content;
  resize: vertical;
}
</style>
