<script setup lang="ts">
import type { Component } from 'vue';
import type { Tone } from '../types.ts';

const { tone = 'neutral' } = defineProps<{ tone?: Tone; icon?: Component }>();
</script>

<template>
  <span :class="['ui-badge', `ui-tone-${tone}`]">
    <component :is="icon" v-if="icon" :size="13" aria-hidden="true" />
    <span class="ui-truncate"><slot /></span>
  </span>
</template>

<style>
.ui-badge {
  display: inline-flex;
  align-items: center;
  gap: var(--space-1);
  max-width: 100%;
  padding: 1px 0.4375rem;
  border-radius: var(--radius-sm);
  background: var(--tone-soft);
  color: var(--tone);
  font-size: var(--text-xs);
  font-weight: var(--weight-medium);
  vertical-align: middle;
}
</style>
