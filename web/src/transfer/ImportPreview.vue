<script setup lang="ts">
import type { PreviewSecret } from '@importers/types.ts';
import { PhLockKey } from '@phosphor-icons/vue';
import { UiAlert, UiBadge, UiPagination, UiTable, type Column } from '@ui-kit';
import { computed, ref } from 'vue';
import { t } from '../i18n.ts';
import { formatNames } from '../shared/format.ts';
import type { Converted } from './jobs.ts';

const PAGE_SIZE = 10;
const FIELDS_SHOWN = 8;
const MOST_WARNINGS = 1000;

const { converted } = defineProps<{ converted: Converted }>();
const { preview, warnings, skipped } = converted;
const page = ref(1);
const first = computed(() => (page.value - 1) * PAGE_SIZE);
const rows = computed(() => preview.secrets.slice(first.value, first.value + PAGE_SIZE));
const leftOut = (['trash', 'unreadable', 'attachments'] as const).filter((kind) => skipped[kind] > 0);

const columns: Column[] = [
  { key: 'title', label: t('keys.title'), width: '32%' },
  { key: 'category', label: t('keys.category'), width: '18%' },
  { key: 'fields', label: t('keys.fields') },
];
const keyOf = (row: PreviewSecret): number => first.value + rows.value.indexOf(row);
</script>

<template>
  <UiAlert :title="t('transfer.clearTitle')">
    <p>{{ t('transfer.clearMetadata') }}</p>
    <p v-if="preview.clearFields.length">
      {{ t('transfer.clearFields', { names: formatNames(preview.clearFields.map(({ name }) => name)) }) }}
    </p>
    <p>{{ t('transfer.encryptedFields', { count: preview.encryptedFieldCount }) }}</p>
  </UiAlert>
  <UiAlert v-if="leftOut.length" tone="warning" :title="t('transfer.leftOut')">
    <p v-for="kind in leftOut" :key="kind">{{ t(`transfer.skipped.${kind}`, { count: skipped[kind] }) }}</p>
  </UiAlert>
  <UiAlert v-if="warnings.length" tone="warning" :title="t('transfer.warnings', { count: warnings.length })">
    <ul
      class="ui-list import-warnings"
      tabindex="0"
      :aria-label="t('transfer.warnings', { count: warnings.length })"
    >
      <li v-for="({ entry, message }, index) in warnings.slice(0, MOST_WARNINGS)" :key="index">
        <strong v-if="entry">{{ entry }}: </strong>{{ message }}
      </li>
      <li v-if="warnings.length > MOST_WARNINGS">
        {{ t('common.andMore', { count: warnings.length - MOST_WARNINGS }) }}
      </li>
    </ul>
  </UiAlert>
  <UiTable
    v-if="rows.length"
    class="import-table"
    :label="t('transfer.preview')"
    :columns
    :rows
    :row-key="keyOf"
  >
    <template #title="{ row }">
      <p class="ui-truncate" :title="row.title">{{ row.title }}</p>
      <UiBadge v-if="row.archived">{{ t('keys.archived') }}</UiBadge>
    </template>
    <template #category="{ row }"
      ><p v-if="row.category" class="ui-small ui-truncate">{{ row.category }}</p></template
    >
    <template #fields="{ row }">
      <div class="ui-row tight">
        <UiBadge
          v-for="{ name, encrypted, value } in row.fields.slice(0, FIELDS_SHOWN)"
          :key="name"
          :tone="encrypted ? 'accent' : 'neutral'"
          :icon="encrypted ? PhLockKey : undefined"
        >
          {{ value === null ? name : `${name}: ${value.slice(0, 100)}` }}
        </UiBadge>
        <span v-if="row.fields.length > FIELDS_SHOWN" class="ui-muted ui-small"
          >+{{ row.fields.length - FIELDS_SHOWN }}</span
        >
      </div>
    </template>
  </UiTable>
  <UiPagination
    v-if="preview.secrets.length > PAGE_SIZE"
    v-model:page="page"
    :page-count="Math.ceil(preview.secrets.length / PAGE_SIZE)"
    :label="t('common.pages')"
    :summary="
      t('common.range', { first: first + 1, last: first + rows.length, count: preview.secrets.length })
    "
    :previous-label="t('common.previous')"
    :next-label="t('common.next')"
  />
</template>

<style>
.import-warnings {
  max-height: 12rem;
  overflow-y: auto;
}
.import-table {
  border: 1px solid var(--color-border);
  border-radius: var(--radius-md);
}
</style>
