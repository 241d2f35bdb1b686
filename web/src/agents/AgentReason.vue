<script setup lang="ts">
import { t } from '../i18n.ts';

defineProps<{ reason: string | null }>();
</script>

<template>
  <figure v-if="reason" class="agent-reason">
    <figcaption class="ui-muted ui-small">{{ t('approvals.reason') }}</figcaption>
    <p class="as-typed">{{ reason }}</p>
  </figure>
  <p v-else class="ui-muted">{{ t('approvals.noReason') }}</p>
</template>

<style>
.agent-reason {
  padding-left: var(--space-3);
  border-left: 2px solid var(--color-border-strong);
}
</style>
