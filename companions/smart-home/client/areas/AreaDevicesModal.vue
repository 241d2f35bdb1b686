<script setup lang="ts">
import { PhArrowCounterClockwise, PhCpu } from '@phosphor-icons/vue';
import { UiButton, UiDialog, UiEmptyState } from '../../../../ui-kit/index.ts';
import type { Area } from '../api/model.ts';
import DeviceTable from '../devices/DeviceTable.vue';
import { applyChange, isUnderWay } from '../shared/changes.ts';
import LoadedList from '../shared/LoadedList.vue';
import { askFirst } from '../shared/modals.ts';
import { useApi, useLoad } from '../shared/queries.ts';
import { areaLabel } from './tree.ts';

const { area } = defineProps<{ area: Area }>();
const open = defineModel<boolean>('open', { required: true });
const api = useApi();
const name = areaLabel(area);
const key = `reboot area ${area.id}`;
const query = useLoad(['devices', 'area', area.id], (_, signal) => api.areaDevices(area.id, signal));

function askToRebootAll(): void {
  const description = 'They will not respond while they restart.';
  askFirst({ title: `Reboot every device in ${name}?`, description, confirmLabel: 'Reboot all' }, () =>
    applyChange({
      key,
      send: () => api.rebootArea(area.id),
      refreshes: ['devices'],
      done: `The devices in ${name} are rebooting.`,
      failed: `Could not reboot the devices in ${name}`,
    }),
  );
}
</script>

<template>
  <UiDialog v-model:open="open" class="wide" :title="`Devices in ${name}`" close-label="Close dialog">
    <LoadedList :query what="the devices">
      <template #default="{ data }"><DeviceTable :devices="data" /></template>
      <template #empty>
        <UiEmptyState
          heading="h3"
          :icon="PhCpu"
          title="No devices here"
          description="Open a device's details to place it in this area."
        />
      </template>
    </LoadedList>
    <template #footer>
      <UiButton
        v-if="query.data.value?.length"
        class="footer-start"
        :icon="PhArrowCounterClockwise"
        :loading="isUnderWay(key)"
        @click="askToRebootAll"
      >
        Reboot all
      </UiButton>
      <UiButton @click="open = false">Close</UiButton>
    </template>
  </UiDialog>
</template>

<style scoped>
.wide {
  width: 60rem;
}
</style>
