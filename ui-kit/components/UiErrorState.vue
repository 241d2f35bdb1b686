<script setup lang="ts">
import { PhWarning } from '@phosphor-icons/vue';
import UiButton from './UiButton.vue';
import UiEmptyState from './UiEmptyState.vue';

defineProps<{ title: string; description?: string; retryLabel?: string }>();
const emit = defineEmits<{ retry: [] }>();
</script>

<template>
  <UiEmptyState role="alert" tone="danger" :icon="PhWarning" :title :description>
    <UiButton v-if="retryLabel" @click="emit('retry')">{{ retryLabel }}</UiButton>
    <slot />
  </UiEmptyState>
</template>
