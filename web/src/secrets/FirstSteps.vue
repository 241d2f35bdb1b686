<script setup lang="ts">
import { PhKey, PhPlus } from '@phosphor-icons/vue';
import { UiButton, UiEmptyState } from '@ui-kit';
import { RouterLink } from 'vue-router';
import { t } from '../i18n.ts';
</script>

<template>
  <UiEmptyState :icon="PhKey" :title="t('secrets.emptyTitle')" :description="t('secrets.emptyHint')">
    <UiButton :as="RouterLink" to="/secrets/new" variant="primary" :icon="PhPlus">{{
      t('secrets.addFirst')
    }}</UiButton>
    <UiButton :as="RouterLink" to="/transfer">{{ t('secrets.importInstead') }}</UiButton>
  </UiEmptyState>
</template>
