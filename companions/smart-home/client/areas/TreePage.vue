<script setup lang="ts">
import { PhPlus, PhTreeStructure } from '@phosphor-icons/vue';
import { computed, reactive } from 'vue';
import { UiButton, UiEmptyState, UiPageHeader } from '../../../../ui-kit/index.ts';
import LoadedList from '../shared/LoadedList.vue';
import { openModal } from '../shared/modals.ts';
import { useAreas } from '../shared/queries.ts';
import CreateAreaModal from './CreateAreaModal.vue';
import { buildTree, visibleRows } from './tree.ts';
import TreeItem from './TreeItem.vue';

const query = useAreas();
const collapsed = reactive(new Set<number>());
const roots = computed(() => buildTree(query.data.value ?? []));
const rows = computed(() => visibleRows(roots.value, collapsed));

function toggle(id: number): void {
  if (!collapsed.delete(id)) collapsed.add(id);
}
</script>

<template>
  <UiPageHeader title="Areas" description="Buildings, floors and rooms, each inside its parent.">
    <UiButton variant="primary" :icon="PhPlus" @click="openModal(CreateAreaModal, {})">Create area</UiButton>
  </UiPageHeader>
  <LoadedList :query what="the areas">
    <ul class="ui-list tile" aria-label="Area tree">
      <TreeItem
        v-for="row in rows"
        :key="row.area.id"
        :row
        :expanded="!collapsed.has(row.area.id)"
        @toggle="toggle(row.area.id)"
      />
    </ul>
    <template #empty>
      <UiEmptyState
        :icon="PhTreeStructure"
        title="No areas yet"
        description="Create one for each room, then place devices and actions in it."
      />
    </template>
  </LoadedList>
</template>
