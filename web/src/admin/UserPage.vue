<script setup lang="ts">
import type { AdminUser } from '@contract/account.ts';
import { UiButton, UiCard, UiPageHeader } from '@ui-kit';
import { computed, ref } from 'vue';
import { request, v1 } from '../api/http.ts';
import { refreshAll, useGet } from '../api/queries.ts';
import AuditLog from '../audit/AuditLog.vue';
import { t } from '../i18n.ts';
import { me } from '../session/session.ts';
import ProfileFacts from '../settings/ProfileFacts.vue';
import ActionDialog from '../shared/ActionDialog.vue';
import BackLink from '../shared/BackLink.vue';
import QueryState from '../shared/QueryState.vue';
import TimeText from '../shared/TimeText.vue';
import UserStatusBadge from './UserStatusBadge.vue';

const { id } = defineProps<{ id: string }>();
const path = v1`/admin/users/${id}`;
const query = useGet<AdminUser>(path);
const confirming = ref(false);
const next = computed(() => (query.data.value?.status === 'active' ? 'disabled' : 'active'));

async function switchStatus(): Promise<void> {
  await request('PATCH', path, { body: { status: next.value } });
  confirming.value = false;
  await refreshAll();
}
</script>

<template>
  <QueryState v-slot="{ data: user }" :query>
    <div class="ui-stack">
      <UiPageHeader :title="user.display_name ?? user.email ?? user.subject">
        <template #above><BackLink to="/admin" :label="t('nav.admin')" /></template>
        <UiButton v-if="user.id !== me?.id" @click="confirming = true">{{
          t(`admin.make.${next}`)
        }}</UiButton>
      </UiPageHeader>
      <UiCard :title="t('settings.profile')">
        <ProfileFacts :user :company="user.company">
          <dt>{{ t('admin.lastSeen') }}</dt>
          <dd><TimeText as="dateTime" :at="user.last_seen_at" /></dd>
          <dt>{{ t('keys.status') }}</dt>
          <dd><UserStatusBadge :status="user.status" /></dd>
          <dt>{{ t('admin.identity') }}</dt>
          <dd class="ui-mono">{{ user.issuer }} · {{ user.subject }}</dd>
        </ProfileFacts>
      </UiCard>
      <h2>{{ t('admin.events') }}</h2>
      <AuditLog :path="`${path}/audit-events`" :owner="user" />
      <ActionDialog
        v-model:open="confirming"
        :danger="next === 'disabled'"
        :title="t(`admin.make.${next}`)"
        :description="t(`admin.makeHints.${next}`)"
        :confirm-label="t(`admin.make.${next}`)"
        :action="switchStatus"
      />
    </div>
  </QueryState>
</template>
