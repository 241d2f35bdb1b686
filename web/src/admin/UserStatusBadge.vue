<script setup lang="ts">
import type { User } from '@contract/account.ts';
import { UiBadge } from '@ui-kit';
import { t } from '../i18n.ts';

defineProps<{ status: User['status'] }>();
</script>

<template>
  <UiBadge :tone="status === 'active' ? 'success' : 'danger'">{{ t(`admin.status.${status}`) }}</UiBadge>
</template>
