<script setup lang="ts">
import { PhBuildings, PhPlus } from '@phosphor-icons/vue';
import { UiButton, UiCard, UiEmptyState, UiPageHeader, UiTabs } from '@ui-kit';
import { ref } from 'vue';
import { t } from '../i18n.ts';
import { me } from '../session/session.ts';
import { useUrlTab } from '../shared/url-state.ts';
import CompanyAudit from './CompanyAudit.vue';
import CompanyFormDialog from './CompanyFormDialog.vue';
import CompanyTable from './CompanyTable.vue';

const creating = ref(false);
const tab = useUrlTab(['secrets', 'activity']);
</script>

<template>
  <div class="ui-stack">
    <UiPageHeader
      :title="t('nav.company')"
      :description="me?.company ? t('company.hint', me.company) : undefined"
    >
      <UiButton v-if="me?.company" variant="primary" :icon="PhPlus" @click="creating = true">{{
        t('company.new')
      }}</UiButton>
    </UiPageHeader>
    <UiTabs
      v-if="me?.company"
      v-model="tab"
      :label="t('secrets.sections')"
      :tabs="[
        { value: 'secrets', label: t('nav.secrets') },
        { value: 'activity', label: t('secrets.tabs.activity') },
      ]"
    >
      <template #secrets
        ><div class="ui-stack"><CompanyTable /></div
      ></template>
      <template #activity><CompanyAudit /></template>
    </UiTabs>
    <UiCard v-else>
      <UiEmptyState
        tone="neutral"
        :icon="PhBuildings"
        :title="t('company.notMember')"
        :description="t('company.notMemberHint')"
      />
    </UiCard>
    <CompanyFormDialog v-model:open="creating" />
  </div>
</template>
