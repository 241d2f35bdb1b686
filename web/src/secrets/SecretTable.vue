<script setup lang="ts">
import type { Secret } from '@contract/secrets.ts';
import { PhLockKey } from '@phosphor-icons/vue';
import { UiBadge, UiCheckbox, UiTable, type Column, type Sort } from '@ui-kit';
import { computed } from 'vue';
import { RouterLink } from 'vue-router';
import { t } from '../i18n.ts';
import TimeText from '../shared/TimeText.vue';
import { userField } from '../values/fields.ts';
import AccessFlags from './AccessFlags.vue';
import CopyMainButton from './CopyMainButton.vue';
import { expiryOf } from './expiry.ts';
import ExpiryBadge from './ExpiryBadge.vue';

const { secrets, sort } = defineProps<{
  secrets: Secret[];
  sort?: Sort;
  selected: ReadonlyMap<string, Secret>;
}>();
defineEmits<{ sort: [key: string]; select: [secret: Secret, chosen: boolean] }>();

const ALL_COLUMNS: Column[] = [
  { key: 'title', label: t('keys.title'), sortable: true },
  { key: 'purpose', label: t('keys.purpose'), width: '14%' },
  { key: 'category', label: t('keys.category'), sortable: true, width: '6.75rem' },
  { key: 'tags', label: t('keys.tags'), width: '11%' },
  { key: 'status', label: t('keys.status'), sortable: true, width: '6.75rem' },
  { key: 'access', label: t('secrets.access'), width: '8rem' },
  { key: 'created_at', label: t('keys.created_at'), sortable: true, width: '6rem' },
  { key: 'updated_at', label: t('keys.updated_at'), sortable: true, width: '6rem' },
  { key: 'copy', label: t('common.actions'), hideLabel: true, width: '3rem' },
];

// A column with nothing in it gives its room to the titles. So does a rare purpose, which then goes under its title.
const filled = computed<Record<string, boolean>>(() => ({
  purpose: secrets.filter(({ purpose }) => purpose).length > secrets.length / 2,
  category: sort?.key === 'category' || secrets.some(({ category }) => category),
  tags: secrets.some(({ tags }) => tags.length > 0),
}));
const columns = computed(() => ALL_COLUMNS.filter(({ key }) => filled.value[key] ?? true));

const subtitleOf = (secret: Secret): string =>
  [userField(secret)?.value, !filled.value.purpose && secret.purpose].filter(Boolean).join(' · ');
</script>

<template>
  <UiTable
    :class="['secret-table', { 'secret-table--purpose': filled.purpose }]"
    :label="t('nav.secrets')"
    :columns
    :rows="secrets"
    :row-key="({ id }) => id"
    :sort
    @sort="$emit('sort', $event)"
  >
    <template #title="{ row }">
      <div class="ui-row no-wrap">
        <UiCheckbox
          hide-label
          :label="t('bulk.select', { title: row.title })"
          :model-value="selected.has(row.id)"
          @update:model-value="$emit('select', row, $event)"
        />
        <div class="ui-grow">
          <div class="ui-row no-wrap tight">
            <RouterLink
              class="title-link"
              :to="`/secrets/${row.id}`"
              :title="row.title"
              :data-secret="row.id"
            >
              {{ row.title }}
            </RouterLink>
            <PhLockKey
              v-if="row.has_passphrase"
              class="ui-muted"
              :size="14"
              role="img"
              :aria-label="t('passphrase.protected')"
            />
          </div>
          <p v-if="subtitleOf(row)" class="ui-muted ui-small ui-truncate" :title="subtitleOf(row)">
            {{ subtitleOf(row) }}
          </p>
        </div>
      </div>
    </template>
    <template #purpose="{ row }">
      <p v-if="row.purpose" class="secret-table__text ui-muted" :title="row.purpose">{{ row.purpose }}</p>
    </template>
    <template #category="{ row }">
      <p v-if="row.category" class="ui-small ui-truncate" :title="row.category">{{ row.category }}</p>
    </template>
    <template #tags="{ row }">
      <p v-if="row.tags.length" class="secret-table__text ui-muted" :title="row.tags.join(', ')">
        {{ row.tags.join(', ') }}
      </p>
    </template>
    <template #status="{ row }">
      <div class="ui-row tight">
        <UiBadge v-if="row.status === 'outdated'" tone="warning">{{ t('secrets.status.outdated') }}</UiBadge>
        <span v-else-if="!expiryOf(row.expires_at)" class="secret-table__actual ui-muted ui-small">{{
          t('secrets.status.actual')
        }}</span>
        <ExpiryBadge :at="row.expires_at" />
      </div>
    </template>
    <template #access="{ row }"><AccessFlags :secret="row" /></template>
    <template #created_at="{ row }"
      ><TimeText class="ui-muted secret-table__date" as="date" :at="row.created_at"
    /></template>
    <template #updated_at="{ row }"
      ><TimeText class="ui-muted secret-table__date" as="date" :at="row.updated_at"
    /></template>
    <template #copy="{ row }"><CopyMainButton :secret="row" /></template>
  </UiTable>
</template>

<style>
.secret-table__text,
.secret-table .title-link {
  display: -webkit-box;
  overflow: hidden;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
  overflow-wrap: normal;
  text-overflow: ellipsis;
}
.secret-table .ui-check {
  flex: none;
  gap: 0;
}
.secret-table__text {
  font-size: var(--text-sm);
  line-height: 1.35;
}
.secret-table__date {
  font-size: var(--text-xs);
}
.secret-table.ui-table td:last-child {
  padding-left: 0;
}

/* Between a phone and a wide window, purpose and creation date give way to the title. */
@container (width < 58rem) {
  .secret-table--purpose.ui-table tr > :is(th, td):nth-child(2):nth-child(n):nth-child(n),
  .secret-table.ui-table tr > :is(th, td):nth-last-child(3):nth-child(n):nth-child(n) {
    display: none;
  }
}

/* A compact card: the title and its copy button, then one line of facts. */
@container (width < 44rem) {
  .secret-table.ui-table tbody tr {
    position: relative;
    flex-flow: row wrap;
    align-items: center;
    gap: var(--space-1) var(--space-3);
  }
  .secret-table.ui-table tbody tr td {
    max-width: 100%;
  }
  .secret-table.ui-table tbody tr td:first-child {
    width: 100%;
    padding-right: 2.5rem;
  }
  .secret-table.ui-table tbody tr td[data-label]::before,
  .secret-table.ui-table tbody tr td:has(time, .secret-table__actual) {
    display: none;
  }
  .secret-table.ui-table tbody tr td:last-child {
    position: absolute;
    top: var(--space-1);
    right: var(--space-2);
  }
}
</style>
