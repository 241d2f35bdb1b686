<script setup lang="ts">
import { PhBroadcast } from '@phosphor-icons/vue';
import {
  UiButton,
  UiCard,
  UiEmptyState,
  UiPageHeader,
  UiTable,
  type Column,
} from '../../../../ui-kit/index.ts';
import { isUnderWay } from '../shared/changes.ts';
import { formatSignal } from '../shared/format.ts';
import LoadedList from '../shared/LoadedList.vue';
import { openModal } from '../shared/modals.ts';
import { useLoad } from '../shared/queries.ts';
import StatusBadge from '../shared/StatusBadge.vue';
import SetupModal from './SetupModal.vue';

const COLUMNS: Column[] = [
  { key: 'id', label: 'Device ID' },
  { key: 'name', label: 'Name' },
  { key: 'type', label: 'Type' },
  { key: 'status', label: 'Status' },
  { key: 'ip', label: 'IP' },
  { key: 'mac', label: 'MAC' },
  { key: 'signal', label: 'WiFi signal' },
  { key: 'actions', label: 'Actions', hideLabel: true, align: 'end' },
];

const query = useLoad(['scan'], (api, signal) => api.scan(signal));
const { isFetching } = query;
</script>

<template>
  <UiPageHeader
    title="Scanning"
    description="Devices that answer on the network. A scan can take up to a minute."
  >
    <UiButton :icon="PhBroadcast" :loading="isFetching" @click="query.refetch()">
      {{ isFetching ? 'Scanning…' : 'Scan again' }}
    </UiButton>
  </UiPageHeader>
  <LoadedList :query what="the scan">
    <template #default="{ data }">
      <UiCard flush>
        <UiTable
          class="scan"
          label="Devices on the network"
          :columns="COLUMNS"
          :rows="data"
          :row-key="(device) => device.ip"
        >
          <template #id="{ row }"
            ><code>{{ row.deviceId }}</code></template
          >
          <template #name="{ row }"
            ><strong>{{ row.name }}</strong></template
          >
          <template #type="{ row }">{{ row.type }}</template>
          <template #status="{ row }"><StatusBadge :status="row.status" /></template>
          <template #ip="{ row }"
            ><code>{{ row.ip }}</code></template
          >
          <template #mac="{ row }"
            ><code>{{ row.mac }}</code></template
          >
          <template #signal="{ row }">{{ formatSignal(row.wifiSignal) }}</template>
          <template #actions="{ row }">
            <UiButton
              v-if="row.status === 'setup'"
              size="sm"
              variant="primary"
              :aria-label="`Set up ${row.name || row.ip}`"
              :loading="isUnderWay(`set up ${row.ip}`)"
              @click="openModal(SetupModal, { device: row })"
            >
              Set up
            </UiButton>
          </template>
        </UiTable>
      </UiCard>
    </template>
    <template #empty>
      <UiEmptyState
        :icon="PhBroadcast"
        title="No devices found"
        description="Check that the device has power and is on the server's network, then scan again."
      />
    </template>
  </LoadedList>
</template>

<style scoped>
/* Eight columns fit a tablet only when each takes what its text needs. */
.scan {
  overflow-x: auto;
  overflow-wrap: break-word;
}
.scan :deep(table) {
  table-layout: auto;
}
button {
  white-space: nowrap;
}
</style>
