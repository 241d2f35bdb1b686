<script setup lang="ts">
import type { Approval, SecretRequest } from '@contract/agents.ts';
import { UiBadge, type Tone } from '@ui-kit';
import { t } from '../i18n.ts';

type Status = Approval['status'] | SecretRequest['status'];

defineProps<{ status: Status }>();
const TONES: Partial<Record<Status, Tone>> = {
  pending: 'warning',
  approved: 'success',
  fulfilled: 'success',
  denied: 'danger',
  declined: 'danger',
};
</script>

<template>
  <UiBadge :tone="TONES[status]">{{ t(`approvals.status.${status}`) }}</UiBadge>
</template>
