<script setup lang="ts">
import type { Component } from 'vue';
import type { ButtonVariant } from '../types.ts';
import UiButton from './UiButton.vue';

const { variant = 'ghost' } = defineProps<{ label: string; icon: Component; variant?: ButtonVariant }>();
</script>

<template>
  <UiButton class="ui-button--icon" :variant :icon :aria-label="label" :title="label" />
</template>
