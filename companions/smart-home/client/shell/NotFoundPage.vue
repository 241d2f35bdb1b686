<script setup lang="ts">
import { PhSignpost } from '@phosphor-icons/vue';
import { RouterLink } from 'vue-router';
import { UiButton, UiEmptyState } from '../../../../ui-kit/index.ts';
</script>

<template>
  <UiEmptyState
    heading="h1"
    :icon="PhSignpost"
    title="Page not found"
    description="Nothing lives at this address."
  >
    <UiButton :as="RouterLink" to="/" variant="primary">Go to favorites</UiButton>
  </UiEmptyState>
</template>
