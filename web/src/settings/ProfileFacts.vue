<script setup lang="ts">
import type { User } from '@contract/account.ts';
import { t } from '../i18n.ts';
import TimeText from '../shared/TimeText.vue';

defineProps<{ user: User; company?: string | null }>();
</script>

<template>
  <dl class="facts">
    <dt>{{ t('keys.display_name') }}</dt>
    <dd>{{ user.display_name ?? '—' }}</dd>
    <dt>{{ t('keys.email') }}</dt>
    <dd>{{ user.email ?? '—' }}</dd>
    <dt>{{ t('keys.role') }}</dt>
    <dd>{{ t(`admin.roles.${user.role}`) }}</dd>
    <template v-if="company">
      <dt>{{ t('keys.company') }}</dt>
      <dd>{{ company }}</dd>
    </template>
    <dt>{{ t('keys.created_at') }}</dt>
    <dd><TimeText as="dateTime" :at="user.created_at" /></dd>
    <slot />
  </dl>
</template>
