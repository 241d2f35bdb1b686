<script setup lang="ts">
import { PhMagnifyingGlass } from '@phosphor-icons/vue';
import { UiButton, UiEmptyState } from '@ui-kit';
import { RouterLink } from 'vue-router';
import { t } from '../i18n.ts';
</script>

<template>
  <UiEmptyState
    heading="h1"
    tone="neutral"
    :icon="PhMagnifyingGlass"
    :title="t('nav.notFound')"
    :description="t('nav.notFoundHint')"
  >
    <UiButton :as="RouterLink" to="/">{{ t('nav.toDashboard') }}</UiButton>
  </UiEmptyState>
</template>
