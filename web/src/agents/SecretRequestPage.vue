<script setup lang="ts">
import type { SecretRequest } from '@contract/agents.ts';
import type { Secret } from '@contract/secrets.ts';
import { UiButton, UiCard, UiPageHeader } from '@ui-kit';
import { ref, watch } from 'vue';
import { RouterLink } from 'vue-router';
import { request, v1 } from '../api/http.ts';
import { refreshAll, useGet } from '../api/queries.ts';
import { t } from '../i18n.ts';
import { draftOf, newField, type Draft } from '../secret-form/draft.ts';
import { createSecret } from '../secret-form/save-draft.ts';
import SecretForm from '../secret-form/SecretForm.vue';
import ActionDialog from '../shared/ActionDialog.vue';
import BackLink from '../shared/BackLink.vue';
import QueryState from '../shared/QueryState.vue';
import AgentReason from './AgentReason.vue';
import StatusBadge from './StatusBadge.vue';

const LIST = '/approvals?tab=requests';

const { id } = defineProps<{ id: string }>();
const query = useGet<SecretRequest>(v1`/secret-requests/${id}`);
const draft = ref<Draft>();
const declining = ref(false);

watch(
  query.data,
  (asked) => {
    if (asked?.status !== 'pending' || draft.value) return;
    const { title, purpose, category, tags, fields } = asked;
    draft.value = draftOf(
      { title, purpose, category, tags, allow_mcp: true },
      fields.map(({ name, encrypted }) => newField(name, encrypted)),
    );
  },
  { immediate: true },
);

async function save(filled: Draft): Promise<string> {
  if (filled.fields.every(({ value, generate }) => !value && !generate))
    throw new Error(t('requests.noValue'));
  return (await createSecret<Secret>(filled, v1`/secret-requests/${id}/fulfil`)).id;
}

async function decline(): Promise<void> {
  await request('POST', v1`/secret-requests/${id}/decline`);
  await refreshAll();
  draft.value = undefined;
}
</script>

<template>
  <div class="ui-stack narrow">
    <UiPageHeader :title="t('requests.one')" :description="t('requests.hint')">
      <template #above><BackLink :to="LIST" :label="t('nav.approvals')" /></template>
    </UiPageHeader>
    <QueryState v-slot="{ data }" :query keep>
      <UiCard :title="t('requests.asks', { token: data.token.name, title: data.title })">
        <template #actions>
          <UiButton v-if="data.status === 'pending'" size="sm" @click="declining = true">{{
            t('requests.decline')
          }}</UiButton>
          <StatusBadge v-else :status="data.status" />
          <UiButton v-if="data.secret_id" :as="RouterLink" size="sm" :to="`/secrets/${data.secret_id}`">{{
            t('requests.openSecret')
          }}</UiButton>
        </template>
        <AgentReason :reason="data.reason" />
      </UiCard>
      <SecretForm v-if="draft" v-model="draft" :save :cancel-to="LIST" />
    </QueryState>
    <ActionDialog
      v-model:open="declining"
      danger
      :title="t('requests.declineTitle')"
      :description="t('requests.declineHint')"
      :confirm-label="t('requests.decline')"
      :action="decline"
    />
  </div>
</template>
