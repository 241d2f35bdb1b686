<script setup lang="ts">
import { PhCpu, PhPlus } from '@phosphor-icons/vue';
import { RouterLink } from 'vue-router';
import { UiButton, UiEmptyState, UiPageHeader } from '../../../../ui-kit/index.ts';
import LoadedList from '../shared/LoadedList.vue';
import { useLoad } from '../shared/queries.ts';
import DeviceTable from './DeviceTable.vue';

const query = useLoad(['devices', 'list'], (api, signal) => api.devices(signal));
</script>

<template>
  <UiPageHeader title="Devices" description="Everything that is set up, and what it reports now.">
    <UiButton :as="RouterLink" to="/devices/scanning" variant="primary" :icon="PhPlus">Add device</UiButton>
  </UiPageHeader>
  <LoadedList :query what="the devices">
    <template #default="{ data }"><DeviceTable :devices="data" with-ip /></template>
    <template #empty>
      <UiEmptyState
        :icon="PhCpu"
        title="No devices yet"
        description="Choose Add device to scan the network."
      />
    </template>
  </LoadedList>
</template>
