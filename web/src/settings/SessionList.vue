<script setup lang="ts">
import type { LoginSession } from '@contract/account.ts';
import { showToast, UiBadge, UiButton } from '@ui-kit';
import { shallowRef } from 'vue';
import { request, v1 } from '../api/http.ts';
import { refreshAll, toastFailure } from '../api/queries.ts';
import { t } from '../i18n.ts';
import { signOut } from '../session/session.ts';
import ActionDialog from '../shared/ActionDialog.vue';
import { formatTime } from '../shared/format.ts';
import PagedCard from '../shared/PagedCard.vue';
import { usePaged } from '../shared/paging.ts';
import { describeClient } from '../shared/user-agent.ts';

const paged = usePaged<LoginSession>(v1`/sessions`, undefined, 20);
const ending = shallowRef<LoginSession>();

function describe({ ip, created_at, last_seen_at }: LoginSession): string {
  const times = t('settings.sessionTimes', {
    began: formatTime(created_at),
    seen: formatTime(last_seen_at, 'relative'),
  });
  return [ip, times].filter(Boolean).join(' · ');
}

async function end(): Promise<void> {
  await request('DELETE', v1`/sessions/${ending.value?.id ?? ''}`);
  showToast(t('settings.sessionEnded'));
  await refreshAll();
}
</script>

<template>
  <PagedCard
    v-slot="{ items }"
    :paged
    :title="t('settings.sessions')"
    :description="t('settings.sessionsHint')"
  >
    <ul class="ui-list rows">
      <li v-for="session in items" :key="session.id">
        <div class="ui-grow">
          <p :title="session.user_agent ?? undefined">
            {{ describeClient(session.user_agent ?? t('settings.unknownClient')) }}
            <UiBadge v-if="session.current" tone="accent">{{ t('settings.thisBrowser') }}</UiBadge>
          </p>
          <p class="ui-muted ui-small">{{ describe(session) }}</p>
        </div>
        <UiButton v-if="session.current" size="sm" @click="toastFailure(signOut())">{{
          t('nav.signOut')
        }}</UiButton>
        <UiButton v-else size="sm" @click="ending = session">{{ t('settings.endSession') }}</UiButton>
      </li>
    </ul>
  </PagedCard>
  <ActionDialog
    :open="!!ending"
    danger
    :title="t('settings.endTitle')"
    :description="t('settings.endHint')"
    :confirm-label="t('settings.endSession')"
    :action="end"
    @update:open="ending = undefined"
  />
</template>
