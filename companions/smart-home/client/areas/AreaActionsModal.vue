<script setup lang="ts">
import { PhLightning } from '@phosphor-icons/vue';
import { UiButton, UiDialog, UiEmptyState } from '../../../../ui-kit/index.ts';
import type { Area } from '../api/model.ts';
import ActionCard from '../scripts/ActionCard.vue';
import LoadedList from '../shared/LoadedList.vue';
import { useLoad } from '../shared/queries.ts';
import StatusBadge from '../shared/StatusBadge.vue';
import { areaLabel } from './tree.ts';

const { area } = defineProps<{ area: Area }>();
const open = defineModel<boolean>('open', { required: true });
const query = useLoad(['scripts', 'area', area.id], (api, signal) => api.areaScripts(area.id, signal));
</script>

<template>
  <UiDialog v-model:open="open" :title="`Actions in ${areaLabel(area)}`" size="lg" close-label="Close dialog">
    <LoadedList
      :query
      what="the scripts"
      :is-empty="(data) => data.actions.length + data.regular.length === 0"
    >
      <template #default="{ data }">
        <ul v-if="data.actions.length > 0" class="ui-list card-grid">
          <ActionCard v-for="script in data.actions" :key="script.alias" :script />
        </ul>
        <template v-if="data.regular.length > 0">
          <h3>Regular scripts</h3>
          <ul class="ui-list ui-stack">
            <li v-for="script in data.regular" :key="script.alias" class="ui-row">
              <div class="ui-grow">
                {{ script.name }}
                <p class="ui-muted ui-small">{{ script.description }}</p>
              </div>
              <StatusBadge :status="script.enabled ? 'enabled' : 'disabled'" />
            </li>
          </ul>
        </template>
      </template>
      <template #empty>
        <UiEmptyState
          heading="h3"
          :icon="PhLightning"
          title="No scripts here"
          description="Open an action's details to place it in this area."
        />
      </template>
    </LoadedList>
    <template #footer><UiButton @click="open = false">Close</UiButton></template>
  </UiDialog>
</template>
