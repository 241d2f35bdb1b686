<script setup lang="ts">
import { PhLockKey } from '@phosphor-icons/vue';
import { UiBadge, UiButton } from '@ui-kit';
import { t } from '../i18n.ts';
import { remembered } from '../values/passphrases.ts';
import ExpiryBadge from './ExpiryBadge.vue';

defineProps<{ id: string; hasPassphrase: boolean; expiresAt: string | null }>();
</script>

<template>
  <ExpiryBadge :at="expiresAt" />
  <UiBadge v-if="hasPassphrase" tone="accent" :icon="PhLockKey">{{ t('passphrase.protected') }}</UiBadge>
  <UiButton v-if="remembered.has(id)" size="sm" variant="ghost" @click="remembered.delete(id)">{{
    t('passphrase.forget')
  }}</UiButton>
</template>
