<script setup lang="ts">
import type { CompanyAction, CompanyAuditEntry } from '@contract/company.ts';
import { UiBadge, UiTable, type Column } from '@ui-kit';
import AuditFilters from '../audit/AuditFilters.vue';
import ClientText from '../audit/ClientText.vue';
import { useDateRange } from '../audit/date-range.ts';
import { t } from '../i18n.ts';
import PagedCard from '../shared/PagedCard.vue';
import { usePaged } from '../shared/paging.ts';
import TimeText from '../shared/TimeText.vue';
import { useUrlParam } from '../shared/url-state.ts';
import { pathOf } from './company-api.ts';

const ACTIONS: CompanyAction[] = ['create', 'view', 'copy', 'update', 'delete'];

/** Without a slug it shows the whole company, deleted secrets included. */
const { slug } = defineProps<{ slug?: string }>();
const action = useUrlParam('action', ACTIONS);
const { params } = useDateRange();
const paged = usePaged<CompanyAuditEntry>(`${slug ? pathOf(slug) : '/api/company'}/audit-log`, () => ({
  action: action.value,
  ...params(),
}));

const columns: Column[] = [
  { key: 'user', label: t('admin.user') },
  { key: 'action', label: t('audit.action'), width: '6rem' },
  ...(slug ? [] : [{ key: 'slug', label: t('company.slug') }]),
  { key: 'result', label: t('company.result'), width: '22%' },
  { key: 'client', label: t('audit.client'), width: '9rem' },
  { key: 'time', label: t('audit.time'), width: '11.5rem' },
];
</script>

<template>
  <div class="ui-stack">
    <AuditFilters :actions="ACTIONS.map((value) => ({ value, label: t(`company.actions.${value}`) }))" />
    <PagedCard v-slot="{ items }" :paged>
      <UiTable :label="t('nav.audit')" :columns :rows="items" :row-key="({ id }) => id">
        <template #user="{ row }"
          ><p class="ui-truncate">
            {{ row.user?.name ?? row.user?.email ?? t('audit.actors.someone') }}
          </p></template
        >
        <template #action="{ row }">{{ t(`company.actions.${row.action}`) }}</template>
        <template #slug="{ row }"
          ><p class="ui-truncate ui-mono">{{ row.slug }}</p></template
        >
        <template #result="{ row }">
          <UiBadge :tone="row.success ? 'success' : 'danger'">{{
            t(row.success ? 'company.allowed' : 'audit.refused')
          }}</UiBadge>
          <p v-if="row.errorMessage" class="ui-muted ui-small">
            {{ row.errorMessage
            }}<template v-if="row.count > 1"> · {{ t('audit.times', { count: row.count }) }}</template>
          </p>
        </template>
        <template #client="{ row }"><ClientText :ip="row.ipAddress" :user-agent="row.userAgent" /></template>
        <template #time="{ row }"
          ><TimeText class="ui-muted ui-small" as="dateTime" :at="row.accessedAt"
        /></template>
      </UiTable>
    </PagedCard>
  </div>
</template>
