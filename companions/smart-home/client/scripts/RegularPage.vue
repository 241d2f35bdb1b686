<script setup lang="ts">
import { PhClockClockwise } from '@phosphor-icons/vue';
import { UiEmptyState, UiPageHeader } from '../../../../ui-kit/index.ts';
import LoadedList from '../shared/LoadedList.vue';
import { useLoad } from '../shared/queries.ts';
import SwitchTable from './SwitchTable.vue';

const query = useLoad(['scripts', 'regular'], (api, signal) => api.regularScripts(signal));
</script>

<template>
  <UiPageHeader title="Regular scripts" description="Scripts that the server runs by itself." />
  <LoadedList :query what="the regular scripts">
    <template #default="{ data }"
      ><SwitchTable kind="regular" label="Regular scripts" :rows="data"
    /></template>
    <template #empty><UiEmptyState :icon="PhClockClockwise" title="No regular scripts yet" /></template>
  </LoadedList>
</template>
