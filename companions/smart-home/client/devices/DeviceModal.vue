<script setup lang="ts">
import { computed } from 'vue';
import { UiButton, UiDialog } from '../../../../ui-kit/index.ts';
import type { Device } from '../api/model.ts';
import PlaceInArea from '../areas/PlaceInArea.vue';
import { applyChange, isUnderWay } from '../shared/changes.ts';
import FieldList from '../shared/FieldList.vue';
import { capitalize } from '../shared/format.ts';
import InlineEdit from '../shared/InlineEdit.vue';
import { askFirst } from '../shared/modals.ts';
import { useApi, useLoad } from '../shared/queries.ts';
import { askToReboot, deviceLabel, rebootKey } from './device.ts';
import DeviceState from './DeviceState.vue';

const EDITABLE = ['name', 'alias', 'description'] as const;
const DANGEROUS = [
  {
    verb: 'ReSetup',
    call: 'resetupDevice',
    warning: 'The server runs the set-up of this device again.',
    outcome: 'was set up again',
  },
  {
    verb: 'Reset',
    call: 'resetDevice',
    warning: 'The device loses its settings and has to be set up again.',
    outcome: 'was reset',
  },
  {
    verb: 'Remove',
    call: 'removeDevice',
    warning: 'The server forgets this device. Scripts that use it stop working.',
    outcome: 'was removed',
  },
] as const;

const props = defineProps<{ device: Device }>();
const open = defineModel<boolean>('open', { required: true });
const api = useApi();
const { id } = props.device;

// The row that opened the modal is shown at once; the list keeps it current.
const { data: devices, isFetchedAfterMount } = useLoad(['devices', 'list'], (_, signal) =>
  api.devices(signal),
);
const current = computed(
  () => (isFetchedAfterMount.value && devices.value?.find((device) => device.id === id)) || props.device,
);

function askTo({ verb, call, warning, outcome }: (typeof DANGEROUS)[number]): void {
  const name = deviceLabel(current.value);
  askFirst({ title: `${verb} ${name}?`, description: warning, confirmLabel: verb, danger: true }, () =>
    applyChange({
      key: `${call} ${id}`,
      send: () => api[call](id),
      refreshes: ['devices'],
      done: `${name} ${outcome}.`,
      failed: `${verb} of ${name} failed`,
      onDone: () => (open.value = call === 'resetupDevice'),
    }),
  );
}
</script>

<template>
  <UiDialog v-model:open="open" :title="deviceLabel(current)" size="lg" close-label="Close dialog">
    <FieldList :fields="current.fields" :first="[...EDITABLE, 'live_state', 'type', 'connection_status']">
      <template v-for="field in EDITABLE" :key="field" #[field]>
        <InlineEdit
          :label="capitalize(field)"
          :value="current[field]"
          :owner="`device ${id}`"
          topic="devices"
          :prose="field === 'description'"
          :mono="field === 'alias'"
          :save="(value) => api.editDevice(id, field, value)"
        />
      </template>
      <template #live_state><DeviceState :device="current" /></template>
    </FieldList>
    <PlaceInArea kind="device" :target-id="id" :name="deviceLabel(current)" :area-id="current.areaId" />
    <template #footer>
      <UiButton :loading="isUnderWay(rebootKey(current))" @click="askToReboot(api, current)">Reboot</UiButton>
      <UiButton
        v-for="action in DANGEROUS"
        :key="action.verb"
        class="danger-text"
        :loading="isUnderWay(`${action.call} ${id}`)"
        @click="askTo(action)"
      >
        {{ action.verb }}
      </UiButton>
      <UiButton class="close" @click="open = false">Close</UiButton>
    </template>
  </UiDialog>
</template>

<style scoped>
.close {
  margin-left: auto;
}

@media (width < 30rem) {
  :deep(.ui-dialog__footer > .ui-button) {
    flex: 1 0 28%;
  }
}
</style>
