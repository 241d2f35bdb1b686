<script setup lang="ts">
import type { CompanySecret } from '@contract/company.ts';
import { LIMITS } from '@contract/limits.ts';
import { PhBuildings, PhCopy, PhLockKey, PhMagnifyingGlass } from '@phosphor-icons/vue';
import { UiEmptyState, UiIconButton, UiInput, UiTable, type Column } from '@ui-kit';
import { RouterLink } from 'vue-router';
import { t } from '../i18n.ts';
import { expiryOf } from '../secrets/expiry.ts';
import ExpiryBadge from '../secrets/ExpiryBadge.vue';
import PagedCard from '../shared/PagedCard.vue';
import { usePaged } from '../shared/paging.ts';
import TimeText from '../shared/TimeText.vue';
import { useUrlSearch } from '../shared/url-state.ts';
import { copy } from '../values/clipboard.ts';
import { COMPANY_SECRETS, openValue } from './company-api.ts';
import CompanyActions from './CompanyActions.vue';

const { typed, q } = useUrlSearch();
const paged = usePaged<CompanySecret>(COMPANY_SECRETS, () => ({ search: q.value.trim() }), 20);

const columns: Column[] = [
  { key: 'slug', label: t('company.slug') },
  { key: 'creator', label: t('company.createdBy'), width: '22%' },
  { key: 'accessed', label: t('company.lastAccessed'), width: '8.5rem' },
  { key: 'expires', label: t('keys.expires_at'), width: '7.5rem' },
  { key: 'actions', label: t('common.actions'), hideLabel: true, width: '8.5rem', align: 'end' },
];
</script>

<template>
  <UiInput
    v-model="typed"
    type="search"
    hide-label
    :icon="PhMagnifyingGlass"
    :label="t('company.search')"
    :placeholder="t('company.search')"
    :maxlength="LIMITS.query"
  />
  <PagedCard :paged>
    <template #default="{ items }">
      <UiTable :label="t('nav.company')" :columns :rows="items" :row-key="({ id }) => id">
        <template #slug="{ row }">
          <div class="ui-row no-wrap tight">
            <RouterLink class="title-link ui-mono ui-truncate" :to="`/company/${row.slug}`">{{
              row.slug
            }}</RouterLink>
            <PhLockKey
              v-if="row.masterEncryption"
              class="ui-muted"
              :size="14"
              role="img"
              :aria-label="t('passphrase.protected')"
            />
          </div>
        </template>
        <template #creator="{ row }"
          ><p class="ui-small ui-truncate">{{ row.createdBy?.name ?? row.createdBy?.email }}</p></template
        >
        <template #accessed="{ row }"><TimeText class="ui-small" :at="row.lastAccessedAt" /></template>
        <template #expires="{ row }">
          <ExpiryBadge v-if="expiryOf(row.expiresAt)" :at="row.expiresAt" />
          <TimeText v-else class="ui-small" as="date" :at="row.expiresAt" />
        </template>
        <template #actions="{ row }">
          <UiIconButton
            size="sm"
            :icon="PhCopy"
            :label="t('values.copy', { name: row.slug })"
            :disabled="expiryOf(row.expiresAt) === 'expired'"
            @click="copy(row.slug, () => openValue(row, 'copy'))"
          />
          <CompanyActions :secret="row" in-row />
        </template>
      </UiTable>
    </template>
    <template #empty>
      <UiEmptyState
        :icon="PhBuildings"
        :title="t(q ? 'secrets.noMatch' : 'company.empty')"
        :description="q ? undefined : t('company.emptyHint')"
      />
    </template>
  </PagedCard>
</template>
