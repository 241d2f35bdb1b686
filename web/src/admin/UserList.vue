<script setup lang="ts">
import type { AdminUser } from '@contract/account.ts';
import { PhMagnifyingGlass } from '@phosphor-icons/vue';
import { UiInput, UiSelect, UiTable, type Column } from '@ui-kit';
import { RouterLink } from 'vue-router';
import { v1 } from '../api/http.ts';
import { t } from '../i18n.ts';
import PagedCard from '../shared/PagedCard.vue';
import { usePaged } from '../shared/paging.ts';
import TimeText from '../shared/TimeText.vue';
import { useUrlParam, useUrlSearch } from '../shared/url-state.ts';
import UserStatusBadge from './UserStatusBadge.vue';

const STATUSES = ['active', 'disabled'] as const;
const { typed, q } = useUrlSearch();
const status = useUrlParam('status', STATUSES);
const paged = usePaged<AdminUser>(v1`/admin/users`, () => ({ q: q.value.trim(), status: status.value }));

const columns: Column[] = [
  { key: 'user', label: t('admin.user') },
  { key: 'role', label: t('keys.role'), width: '8rem' },
  { key: 'company', label: t('keys.company'), width: '18%' },
  { key: 'status', label: t('keys.status'), width: '7rem' },
  { key: 'seen', label: t('admin.lastSeen'), width: '9rem' },
];
</script>

<template>
  <div class="ui-stack">
    <div class="filters">
      <UiInput
        v-model="typed"
        type="search"
        hide-label
        maxlength="200"
        :icon="PhMagnifyingGlass"
        :label="t('admin.search')"
        :placeholder="t('admin.search')"
      />
      <UiSelect
        v-model="status"
        hide-label
        :label="t('keys.status')"
        :options="[
          { value: '', label: t('secrets.anyStatus') },
          ...STATUSES.map((value) => ({ value, label: t(`admin.status.${value}`) })),
        ]"
      />
    </div>
    <PagedCard v-slot="{ items }" :paged>
      <UiTable :label="t('admin.tabs.users')" :columns :rows="items" :row-key="({ id }) => id">
        <template #user="{ row }">
          <RouterLink class="title-link ui-truncate" :to="`/admin/users/${row.id}`">{{
            row.display_name ?? row.email ?? row.subject
          }}</RouterLink>
          <p v-if="row.display_name" class="ui-muted ui-small ui-truncate">{{ row.email }}</p>
        </template>
        <template #role="{ row }">{{ t(`admin.roles.${row.role}`) }}</template>
        <template #company="{ row }"
          ><p v-if="row.company" class="ui-truncate">{{ row.company }}</p></template
        >
        <template #status="{ row }"><UserStatusBadge :status="row.status" /></template>
        <template #seen="{ row }"><TimeText class="ui-small" :at="row.last_seen_at" /></template>
      </UiTable>
    </PagedCard>
  </div>
</template>
