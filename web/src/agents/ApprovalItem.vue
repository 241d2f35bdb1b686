<script setup lang="ts">
import type { Approval } from '@contract/agents.ts';
import { showToast, UiAlert, UiButton, UiMenu } from '@ui-kit';
import { PhCaretDown } from '@phosphor-icons/vue';
import { computed, ref, watch } from 'vue';
import { I18nT } from 'vue-i18n';
import { RouterLink } from 'vue-router';
import { request, v1 } from '../api/http.ts';
import { refreshAll, useAction } from '../api/queries.ts';
import { t } from '../i18n.ts';
import { formatTime } from '../shared/format.ts';
import TimeText from '../shared/TimeText.vue';
import AgentReason from './AgentReason.vue';
import AskedFor from './AskedFor.vue';
import StatusBadge from './StatusBadge.vue';

const PERIODS = { quarter: 15, hour: 60, workday: 8 * 60, day: 24 * 60, week: 7 * 24 * 60 } as const;

const SETTLE_MS = 600;

const { approval, place } = defineProps<{ approval: Approval; /** Its index in a list. */ place?: number }>();

// The list changes by itself, so a click meant for one request could land on another that has just taken its place.
const settled = ref(false);
watch(
  () => place,
  (_place, _before, onCleanup) => {
    settled.value = false;
    const timer = setTimeout(() => (settled.value = true), SETTLE_MS);
    onCleanup(() => clearTimeout(timer));
  },
  { immediate: true },
);

const answer = useAction(async (verb: 'approve' | 'deny', minutes?: number) => {
  try {
    await request('POST', v1`/approvals/${approval.id}/${verb}`, {
      body: verb === 'approve' ? { minutes } : undefined,
    });
    showToast(t(`approvals.done.${verb}`, approval.token));
  } finally {
    await refreshAll();
  }
});

const covers = computed(() => {
  const { kind, status, once } = approval;
  if (kind !== 'use' && kind !== 'write' && kind !== 'sign') return undefined;
  if (status === 'pending') return t(`approvals.covers.${kind}`);
  return status === 'approved' && !once ? t(`approvals.covering.${kind}`) : undefined;
});

const periods = Object.entries(PERIODS).map(([name, minutes]) => ({
  label: t(`approvals.periods.${name as keyof typeof PERIODS}`),
  onSelect: () => answer.run('approve', minutes),
}));
</script>

<template>
  <article class="ui-stack ui-grow approval" :aria-label="approval.secret.title">
    <div class="ui-row">
      <I18nT
        class="approval__sentence"
        tag="p"
        scope="global"
        :keypath="`approvals.${approval.status === 'pending' ? 'asks' : 'asked'}.${approval.kind}`"
      >
        <template #token
          ><strong>{{ approval.token.name }}</strong></template
        >
        <template #fields
          ><code>{{ approval.fields.join(', ') }}</code></template
        >
        <template #secret
          ><RouterLink :to="`/secrets/${approval.secret.id}`">{{
            approval.secret.title
          }}</RouterLink></template
        >
      </I18nT>
      <TimeText class="ui-muted ui-small" :at="approval.created_at" />
      <StatusBadge :status="approval.status" />
    </div>
    <p v-if="approval.version_number">{{ t('approvals.oldVersion', { number: approval.version_number }) }}</p>
    <AskedFor :approval />
    <UiAlert v-if="approval.kind === 'unprotect'" tone="warning">{{ t('approvals.unprotectHint') }}</UiAlert>
    <AgentReason v-else-if="approval.kind !== 'write'" :reason="approval.reason" />
    <p v-if="covers" class="ui-muted ui-small">{{ covers }}</p>
    <UiAlert v-if="answer.error" tone="danger">{{ answer.error }}</UiAlert>
    <div v-if="approval.status === 'pending'" class="ui-row">
      <UiButton variant="primary" :disabled="!settled" @click="answer.run('approve')">{{
        t('approvals.once')
      }}</UiButton>
      <UiMenu :label="t('approvals.forAWhile')" :items="periods">
        <UiButton>{{ t('approvals.forAWhile') }}<PhCaretDown :size="13" aria-hidden="true" /></UiButton>
      </UiMenu>
      <UiButton @click="answer.run('deny')">{{ t('approvals.deny') }}</UiButton>
      <span class="ui-muted ui-small">{{
        t('approvals.lapses', { when: formatTime(approval.expires_at, 'relative') })
      }}</span>
    </div>
    <div v-else-if="approval.status === 'approved'" class="ui-row">
      <UiButton :loading="answer.pending" @click="answer.run('deny')">{{ t('approvals.withdraw') }}</UiButton>
      <span class="ui-muted ui-small">
        {{
          t(approval.once ? 'approvals.goodOnce' : 'approvals.goodUntil', {
            when: formatTime(approval.expires_at),
          })
        }}
      </span>
    </div>
  </article>
</template>

<style>
.ui-stack.approval {
  gap: var(--space-3);
  padding-block: var(--space-1);
}
.approval__sentence {
  flex: 1 1 18rem;
  overflow-wrap: anywhere;
}
</style>
