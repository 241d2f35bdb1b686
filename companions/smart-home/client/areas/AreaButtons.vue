<script setup lang="ts">
import { PhCpu, PhLightning } from '@phosphor-icons/vue';
import { UiButton, type ButtonVariant } from '../../../../ui-kit/index.ts';
import type { Area } from '../api/model.ts';
import { openModal } from '../shared/modals.ts';
import AreaActionsModal from './AreaActionsModal.vue';
import AreaDevicesModal from './AreaDevicesModal.vue';
import { areaLabel } from './tree.ts';

defineProps<{ area: Area; variant?: ButtonVariant; size?: 'sm' | 'md' }>();
</script>

<template>
  <UiButton
    :variant
    :size
    :icon="PhLightning"
    :aria-label="`Actions in ${areaLabel(area)}`"
    @click="openModal(AreaActionsModal, { area })"
  >
    Actions
  </UiButton>
  <UiButton
    :variant
    :size
    :icon="PhCpu"
    :aria-label="`Devices in ${areaLabel(area)}`"
    @click="openModal(AreaDevicesModal, { area })"
  >
    Devices
  </UiButton>
</template>
