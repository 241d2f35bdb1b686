<script setup lang="ts">
import type { Component } from 'vue';
import type { Tone } from '../types.ts';

const { tone = 'accent', heading = 'h2' } = defineProps<{
  title: string;
  description?: string;
  icon?: Component;
  tone?: Tone;
  /** `h1` when the state is the whole page. */
  heading?: 'h1' | 'h2' | 'h3';
}>();
</script>

<template>
  <div :class="['ui-empty', `ui-tone-${tone}`]">
    <component :is="icon" v-if="icon" class="ui-empty__icon" :size="48" aria-hidden="true" />
    <component :is="heading" class="ui-empty__title">{{ title }}</component>
    <p v-if="description" class="ui-muted">{{ description }}</p>
    <div v-if="$slots.default" class="ui-row"><slot /></div>
  </div>
</template>

<style>
.ui-empty {
  display: grid;
  justify-items: center;
  gap: var(--space-2);
  max-width: 30rem;
  margin-inline: auto;
  padding: var(--space-6) var(--space-4);
  text-align: center;
  overflow-wrap: anywhere;
}
.ui-empty__icon {
  margin-bottom: var(--space-1);
  padding: var(--space-3);
  border-radius: var(--radius-lg);
  background: var(--tone-soft);
  color: var(--tone);
}
.ui-empty__title {
  font-size: var(--text-lg);
}
.ui-empty > .ui-row {
  justify-content: center;
  margin-top: var(--space-2);
}
</style>
