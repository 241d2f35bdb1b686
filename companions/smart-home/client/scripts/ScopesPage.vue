<script setup lang="ts">
import { PhStack } from '@phosphor-icons/vue';
import { UiEmptyState, UiPageHeader } from '../../../../ui-kit/index.ts';
import LoadedList from '../shared/LoadedList.vue';
import { useLoad } from '../shared/queries.ts';
import SwitchTable from './SwitchTable.vue';

const query = useLoad(['scripts', 'scope'], (api, signal) => api.scopes(signal));
</script>

<template>
  <UiPageHeader title="Scopes" description="The files that group the server's scripts." />
  <LoadedList :query what="the scopes">
    <template #default="{ data }"><SwitchTable kind="scope" label="Scopes" :rows="data" /></template>
    <template #empty><UiEmptyState :icon="PhStack" title="No scopes yet" /></template>
  </LoadedList>
</template>
