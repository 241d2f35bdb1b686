<script setup lang="ts">
import { UiPageHeader, UiTabs } from '@ui-kit';
import { t } from '../i18n.ts';
import { useUrlTab } from '../shared/url-state.ts';
import DiagnosticsPanel from './DiagnosticsPanel.vue';
import UserList from './UserList.vue';

const TABS = ['users', 'diagnostics'] as const;
const tab = useUrlTab(TABS);
</script>

<template>
  <div class="ui-stack">
    <UiPageHeader :title="t('nav.admin')" :description="t('admin.hint')" />
    <UiTabs
      v-model="tab"
      :label="t('nav.admin')"
      :tabs="TABS.map((value) => ({ value, label: t(`admin.tabs.${value}`) }))"
    >
      <template #users><UserList /></template>
      <template #diagnostics><DiagnosticsPanel /></template>
    </UiTabs>
  </div>
</template>
