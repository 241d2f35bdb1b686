<script setup lang="ts">
import { t } from '../i18n.ts';
import { formatTime, type TimeStyle } from './format.ts';

const { as = 'relative' } = defineProps<{ at: string | null; as?: TimeStyle }>();
</script>

<template>
  <time v-if="at" :datetime="at" :title="formatTime(at, 'exact')">{{ formatTime(at, as) }}</time>
  <span v-else class="ui-muted">{{ t('common.never') }}</span>
</template>
