<script setup lang="ts">
import { computed, useId } from 'vue';
import type { FieldProps } from '../types.ts';

const { hint, error } = defineProps<FieldProps>();
const id = useId();

/** The attributes that tie a control to its label, hint and error. */
const control = computed(() => ({
  id,
  'aria-invalid': error ? true : undefined,
  'aria-describedby': [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ') || undefined,
}));
</script>

<template>
  <div class="ui-field">
    <label :for="id" :class="hideLabel ? 'ui-visually-hidden' : 'ui-field__label'">{{ label }}</label>
    <slot :control />
    <p v-if="error" :id="`${id}-error`" class="ui-field__error" role="alert">{{ error }}</p>
    <p v-if="hint" :id="`${id}-hint`" class="ui-muted ui-small">{{ hint }}</p>
  </div>
</template>

<style>
.ui-field {
  position: relative;
  display: flex;
  flex-direction: column;
  gap: var(--space-1);
  min-width: 0;
}
.ui-field__label {
  font-weight: var(--weight-medium);
}
.ui-field__error {
  color: var(--color-danger);
  font-size: var(--text-sm);
}
</style>
