<script setup lang="ts">
import { useTemplateRef, type Component } from 'vue';
import { controlAttrs } from '../control-attrs.ts';
import type { FieldProps } from '../types.ts';
import UiField from './UiField.vue';

defineOptions({ inheritAttrs: false });
defineProps<FieldProps & { icon?: Component; mono?: boolean }>();
const model = defineModel<string>({ default: '' });
const input = useTemplateRef('input');
defineExpose({ focus: () => input.value?.focus() });
</script>

<template>
  <UiField v-slot="{ control }" :label :hint :error :hide-label :class="$attrs.class">
    <div class="ui-input">
      <component :is="icon" v-if="icon" class="ui-input__icon" :size="17" aria-hidden="true" />
      <input
        ref="input"
        :value="model"
        :class="['ui-control', { 'ui-mono': mono }]"
        v-bind="{ ...control, ...controlAttrs($attrs) }"
        @input="model = ($event.target as HTMLInputElement).value"
      />
      <slot name="after" />
    </div>
  </UiField>
</template>

<style>
.ui-input {
  position: relative;
  display: flex;
  align-items: center;
  gap: var(--space-1);
}
.ui-input__icon {
  position: absolute;
  left: var(--space-3);
  color: var(--color-text-muted);
  pointer-events: none;
}
.ui-input__icon + .ui-control {
  padding-left: 2.25rem;
}
</style>
