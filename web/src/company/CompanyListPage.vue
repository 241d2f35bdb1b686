<script setup lang="ts">
import { PhBuildings, PhPlus } from '@phosphor-icons/vue';
import { UiButton, UiCard, UiEmptyState, UiPageHeader } from '@ui-kit';
import { ref } from 'vue';
import { t } from '../i18n.ts';
import { me } from '../session/session.ts';
import CompanyFormDialog from './CompanyFormDialog.vue';
import CompanyTable from './CompanyTable.vue';

const creating = ref(false);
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
    <CompanyTable v-if="me?.company" />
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
