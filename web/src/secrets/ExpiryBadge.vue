<script setup lang="ts">
import { UiBadge } from '@ui-kit';
import { computed } from 'vue';
import { t } from '../i18n.ts';
import { formatTime } from '../shared/format.ts';
import { expiryOf } from './expiry.ts';

const { at } = defineProps<{ at: string | null }>();
const expiry = computed(() => expiryOf(at));
</script>

<template>
  <UiBadge v-if="at && expiry" :tone="expiry === 'expired' ? 'danger' : 'warning'" :title="formatTime(at)">
    {{ t(`secrets.expiry.${expiry}`) }}
  </UiBadge>
</template>
