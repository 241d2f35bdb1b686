<script setup lang="ts">
import { UiInput, UiSelect, type Option } from '@ui-kit';
import { t } from '../i18n.ts';
import { useUrlParam } from '../shared/url-state.ts';
import { useDateRange } from './date-range.ts';

const { actions } = defineProps<{ actions: Option[] }>();
const action = useUrlParam(
  'action',
  actions.map(({ value }) => value),
);
const { from, to } = useDateRange();
</script>

<template>
  <div class="filters">
    <UiSelect
      v-model="action"
      :label="t('audit.action')"
      :options="[{ value: '', label: t('audit.allActions') }, ...actions]"
    />
    <slot />
    <UiInput v-model="from" type="date" :label="t('audit.from')" />
    <UiInput v-model="to" type="date" :label="t('audit.to')" />
  </div>
</template>
