<script setup lang="ts" generic="Value extends string">
import { controlAttrs } from '../control-attrs.ts';
import type { FieldProps, Option } from '../types.ts';
import UiField from './UiField.vue';

defineOptions({ inheritAttrs: false });
defineProps<FieldProps & { options: readonly Option<Value>[] }>();
const model = defineModel<Value>({ required: true });
</script>

<template>
  <UiField v-slot="{ control }" :label :hint :error :hide-label :class="$attrs.class">
    <select v-model="model" class="ui-control ui-select" v-bind="{ ...control, ...controlAttrs($attrs) }">
      <option v-for="option in options" :key="option.value" :value="option.value">{{ option.label }}</option>
    </select>
  </UiField>
</template>

<style>
.ui-control.ui-select {
  padding-right: 2rem;
  background-image:
    linear-gradient(45deg, transparent 50%, var(--color-text-muted) 50%),
    linear-gradient(135deg, var(--color-text-muted) 50%, transparent 50%);
  background-position:
    right 17px center,
    right 12px center;
  background-size: 5px 5px;
  background-repeat: no-repeat;
  text-overflow: ellipsis;
  appearance: none;
}
</style>
