<script setup lang="ts">
import { UiBadge, type Tone } from '../../../../ui-kit/index.ts';
import { capitalize } from './format.ts';

const TONES = new Map<string, Tone>([
  ['active', 'success'],
  ['normal', 'success'],
  ['enabled', 'success'],
  ['setup', 'warning'],
  ['lost', 'danger'],
  ['error', 'danger'],
]);

defineProps<{ status: string }>();
</script>

<template>
  <UiBadge :tone="TONES.get(status)">{{ capitalize(status) || 'Unknown' }}</UiBadge>
</template>
