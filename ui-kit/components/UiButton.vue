<script setup lang="ts">
import type { Component } from 'vue';
import type { ButtonVariant } from '../types.ts';
import UiSpinner from './UiSpinner.vue';

const {
  as = 'button',
  variant = 'secondary',
  size = 'md',
  type = 'button',
  loading,
} = defineProps<{
  /** `'a'` or `RouterLink` makes a link that looks like a button. */
  as?: string | Component;
  variant?: ButtonVariant;
  size?: 'sm' | 'md';
  type?: 'button' | 'submit';
  icon?: Component;
  loading?: boolean;
  disabled?: boolean;
}>();

// A busy button ignores clicks but is not disabled, which would drop the keyboard focus.
function ignoreWhileLoading(event: Event): void {
  if (!loading) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}
</script>

<template>
  <component
    :is="as"
    :type="as === 'button' ? type : undefined"
    :class="['ui-button', `ui-button--${variant}`, `ui-button--${size}`]"
    :disabled="disabled || undefined"
    :aria-busy="loading || undefined"
    @click.capture="ignoreWhileLoading"
  >
    <UiSpinner v-if="loading" />
    <component :is="icon" v-else-if="icon" :size="17" aria-hidden="true" />
    <slot />
  </component>
</template>

<style>
.ui-button {
  display: inline-flex;
  flex: none;
  align-items: center;
  justify-content: center;
  gap: 0.4rem;
  max-width: 100%;
  min-height: var(--button-height);
  padding: 0 0.875rem;
  border: 1px solid transparent;
  border-radius: var(--radius-md);
  background: none;
  color: var(--color-text);
  font-weight: var(--weight-medium);
  line-height: 1.2;
  text-decoration: none;
  cursor: pointer;
  transition: background var(--transition);
  --button-height: var(--control-height);
}
.ui-button--sm {
  padding: 0 0.625rem;
  font-size: var(--text-sm);
  --button-height: var(--control-height-sm);
}
.ui-button--primary {
  background: var(--color-accent);
  color: var(--color-on-accent);
}
.ui-button--primary:hover {
  background: var(--color-accent-hover);
}
.ui-button--secondary {
  border-color: color-mix(in srgb, var(--color-border-strong) 45%, var(--color-border));
  background: var(--color-surface);
  box-shadow: var(--shadow-card);
}
.ui-button--ghost {
  color: var(--color-text-muted);
}
.ui-button--secondary:hover,
.ui-button--ghost:hover {
  background: var(--color-sunken);
  color: var(--color-text);
}
.ui-button--danger {
  background: var(--color-danger);
  color: var(--color-surface);
}
.ui-button--danger:hover {
  background: color-mix(in srgb, var(--color-danger) 85%, var(--color-text));
}
.ui-button.ui-button--icon {
  width: var(--button-height);
  padding: 0;
}
.ui-button:disabled {
  opacity: 0.45;
  cursor: not-allowed;
}
</style>
