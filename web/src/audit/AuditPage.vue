<script setup lang="ts">
import type { ChainReport } from '@contract/audit.ts';
import { PhShieldCheck, PhShieldWarning } from '@phosphor-icons/vue';
import { useQuery } from '@tanstack/vue-query';
import { UiAlert, UiButton, UiPageHeader } from '@ui-kit';
import { messageOf, request, v1 } from '../api/http.ts';
import { t } from '../i18n.ts';
import { formatTime } from '../shared/format.ts';
import AuditLog from './AuditLog.vue';

const PROBLEMS_SHOWN = 10;

// A check reads the whole log, so it runs when the page opens and when asked, not on every refresh.
const {
  data: report,
  error,
  isFetching,
  refetch,
} = useQuery({
  queryKey: ['chain'],
  queryFn: () => request<ChainReport>('GET', v1`/audit-events/verification`),
  staleTime: 'static',
  gcTime: 0,
});
</script>

<template>
  <div class="ui-stack">
    <UiPageHeader :title="t('nav.audit')" :description="t('audit.hint')" />
    <UiAlert
      :tone="error ? 'warning' : !report ? 'neutral' : report.ok ? 'success' : 'danger'"
      :icon="error || report?.ok === false ? PhShieldWarning : PhShieldCheck"
      :title="
        t(
          error
            ? 'audit.chain.failed'
            : !report
              ? 'audit.chain.checking'
              : report.ok
                ? 'audit.chain.ok'
                : 'audit.chain.broken',
        )
      "
    >
      <p v-if="error">{{ messageOf(error) }}</p>
      <p v-else-if="!report">{{ t('audit.chain.hint') }}</p>
      <template v-else>
        <p>{{ t('audit.chain.checked', { count: report.events, when: formatTime(report.checked_at) }) }}</p>
        <p v-for="(problem, index) in report.problems.slice(0, PROBLEMS_SHOWN)" :key="index">
          {{ t('audit.chain.problem', problem) }}
        </p>
        <p v-if="report.problems.length > PROBLEMS_SHOWN">
          {{ t('common.andMore', { count: report.problems.length - PROBLEMS_SHOWN }) }}
        </p>
      </template>
      <template #actions>
        <UiButton size="sm" :loading="isFetching" @click="refetch()">{{ t('audit.chain.again') }}</UiButton>
      </template>
    </UiAlert>
    <AuditLog :path="v1`/audit-events`" />
  </div>
</template>
