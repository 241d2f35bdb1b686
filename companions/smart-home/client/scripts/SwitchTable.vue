<script setup lang="ts">
// Regular scripts and scopes: rows that can only be enabled and disabled.
import { UiButton, UiCard, UiTable, type Column } from '../../../../ui-kit/index.ts';
import type { Scope } from '../api/model.ts';
import { isUnderWay } from '../shared/changes.ts';
import { useApi } from '../shared/queries.ts';
import StatusBadge from '../shared/StatusBadge.vue';
import { isRepeatClick, switchKey, switchOver } from './script-changes.ts';

const { kind } = defineProps<{
  kind: 'regular' | 'scope';
  label: string;
  rows: (Scope & { alias?: string; description?: string })[];
}>();
const api = useApi();
const columns: Column[] = [
  { key: 'name', label: kind === 'scope' ? 'Scope' : 'Name' },
  ...(kind === 'regular' ? [{ key: 'alias', label: 'Alias', width: '20%' }] : []),
  { key: 'file', label: 'File' },
  { key: 'state', label: 'State', width: '7rem' },
  { key: 'actions', label: 'Actions', hideLabel: true, width: '8rem', align: 'end' },
];
</script>

<template>
  <UiCard flush>
    <UiTable :label :columns :rows :row-key="(row) => row.alias ?? row.name">
      <template #name="{ row }">
        <strong>{{ row.name }}</strong>
        <p v-if="row.description" class="ui-muted ui-small">{{ row.description }}</p>
      </template>
      <template #alias="{ row }"
        ><code>{{ row.alias }}</code></template
      >
      <template #file="{ row }">
        <code>{{ row.filename }}</code>
        <p class="ui-muted ui-small">{{ row.path }}</p>
      </template>
      <template #state="{ row }"><StatusBadge :status="row.enabled ? 'enabled' : 'disabled'" /></template>
      <template #actions="{ row }">
        <UiButton
          size="sm"
          :aria-label="`${row.enabled ? 'Disable' : 'Enable'} ${row.name}`"
          :loading="isUnderWay(switchKey(kind, row))"
          @click="isRepeatClick($event) || switchOver(api, kind, row)"
        >
          {{ row.enabled ? 'Disable' : 'Enable' }}
        </UiButton>
      </template>
    </UiTable>
  </UiCard>
</template>
