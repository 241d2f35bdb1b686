<script setup lang="ts">
import { PhPlay } from '@phosphor-icons/vue';
import { computed } from 'vue';
import { UiButton, UiDialog } from '../../../../ui-kit/index.ts';
import type { Script } from '../api/model.ts';
import PlaceInArea from '../areas/PlaceInArea.vue';
import { isUnderWay } from '../shared/changes.ts';
import FieldList from '../shared/FieldList.vue';
import { useApi, useLoad } from '../shared/queries.ts';
import PhpSource from './PhpSource.vue';
import { runAction, runKey, switchKey, switchOver } from './script-changes.ts';

const props = defineProps<{ script: Script }>();
const open = defineModel<boolean>('open', { required: true });
const api = useApi();

// The card's script is shown at once. The list keeps it current, and may know more than an area's list does.
const { data: actions, isFetchedAfterMount } = useLoad(['scripts', 'actions'], (_, signal) =>
  api.actions(signal),
);
const current = computed(() => {
  const { script } = props;
  const listed = isFetchedAfterMount.value && actions.value?.find(({ alias }) => alias === script.alias);
  if (!listed) return script;
  const { id = script.id, areaId = script.areaId } = listed;
  return { ...listed, id, areaId, source: listed.source || script.source };
});
const fields = computed(() => {
  const { alias, description, enabled, filename, author } = current.value;
  return { alias, description, state: enabled ? 'enabled' : 'disabled', filename, author };
});

function close(): void {
  open.value = false;
}
</script>

<template>
  <UiDialog v-model:open="open" :title="current.name" size="lg" close-label="Close dialog">
    <FieldList :fields />
    <PhpSource v-if="current.source" :source="current.source" />
    <p v-else class="ui-muted">The server did not send this script's source.</p>
    <PlaceInArea
      v-if="current.areaId !== undefined && current.id !== undefined"
      kind="action"
      :target-id="current.id"
      :name="current.name"
      :area-id="current.areaId"
    />
    <template #footer>
      <UiButton
        class="footer-start"
        :loading="isUnderWay(switchKey('action', current))"
        @click="switchOver(api, 'action', current, close)"
      >
        {{ current.enabled ? 'Disable' : 'Enable' }}
      </UiButton>
      <UiButton @click="close">Close</UiButton>
      <UiButton
        variant="primary"
        :icon="PhPlay"
        :disabled="!current.enabled"
        :loading="isUnderWay(runKey(current))"
        @click="runAction(api, current, close)"
      >
        Run
      </UiButton>
    </template>
  </UiDialog>
</template>
