<script setup lang="ts">
import { PhMagnifyingGlass, PhMapPin } from '@phosphor-icons/vue';
import { computed, ref, watch } from 'vue';
import { UiButton, UiCombobox } from '../../../../ui-kit/index.ts';
import { NO_AREA, type Area, type Placeable } from '../api/model.ts';
import { applyChange, isUnderWay } from '../shared/changes.ts';
import { useApi, useAreas } from '../shared/queries.ts';
import { areaLabel, labelById, selfAndDescendants } from './tree.ts';

const { kind, targetId, name, areaId } = defineProps<{
  kind: Placeable;
  targetId: number;
  name: string;
  areaId: number;
}>();

const api = useApi();
const key = `place ${kind} ${targetId}`;
const { data, error: loadError, isPending, refetch } = useAreas();
const areas = computed(() => data.value ?? []);
const parentId = ref(areaId);
const typed = ref('');
const error = ref('');
watch(
  () => areaId,
  (id) => (parentId.value = id),
);
watch(typed, () => (error.value = ''));

const barredIn = (list: Area[]): Set<number> =>
  kind === 'area' ? selfAndDescendants(list, targetId) : new Set();

/** Candidates by the text that picks them. Areas that share a name are told apart. */
const candidates = computed(() => {
  const barred = barredIn(areas.value).add(parentId.value);
  const labels = areas.value.map(areaLabel);
  const shared = (label: string): boolean => labels.indexOf(label) !== labels.lastIndexOf(label);
  const entries = areas.value
    .filter(({ id }) => !barred.has(id))
    .map((area): [string, number] => {
      const label = areaLabel(area);
      return [shared(label) ? `${label} (${area.alias}, ID ${area.id})` : label, area.id];
    });
  return new Map(entries.sort(([a], [b]) => a.localeCompare(b)));
});

async function send(id: number): Promise<void> {
  if (id === NO_AREA) return api.unassign(kind, targetId);
  // The tree may have changed in another tab, and the server is not known to refuse a loop.
  if (kind === 'area' && barredIn(await api.areas()).has(id)) {
    throw new Error('An area cannot be placed inside itself or an area that it holds.');
  }
  return api.place(kind, targetId, id);
}

function moveTo(id: number): Promise<void> {
  return applyChange({
    key,
    send: () => send(id),
    refreshes: ['areas', 'devices', 'scripts'],
    done: id === NO_AREA ? `${name} was unassigned.` : `${name} is now in ${labelById(areas.value, id)}.`,
    failed: `Could not move ${name}`,
    onDone: () => {
      parentId.value = id;
      typed.value = '';
    },
  });
}

async function place(): Promise<void> {
  const wanted = typed.value.trim().toLowerCase();
  const alike = [...candidates.value].filter(([label]) => label.trim().toLowerCase() === wanted);
  const id = candidates.value.get(typed.value) ?? (alike.length === 1 ? alike[0]?.[1] : undefined);
  if (id === undefined) error.value = 'Choose an area from the list.';
  else await moveTo(id);
}
</script>

<template>
  <section aria-label="Place in area">
    <div class="ui-row current">
      <PhMapPin :size="17" aria-hidden="true" />
      <p v-if="parentId === NO_AREA" class="ui-grow">Not in any area</p>
      <template v-else>
        <p class="ui-grow">
          In <strong>{{ labelById(areas, parentId) }}</strong>
        </p>
        <UiButton size="sm" variant="ghost" :loading="isUnderWay(key)" @click="moveTo(NO_AREA)"
          >Unassign</UiButton
        >
      </template>
    </div>
    <div v-if="loadError" class="ui-row" role="alert">
      <p class="ui-grow ui-small">Could not load the areas. {{ loadError.message }}</p>
      <UiButton size="sm" @click="refetch()">Try again</UiButton>
    </div>
    <form v-else @submit.prevent="place">
      <UiCombobox
        v-model="typed"
        class="ui-grow"
        label="Area to place it in"
        hide-label
        :icon="PhMagnifyingGlass"
        :placeholder="
          isPending
            ? 'Loading areas…'
            : `Search ${candidates.size} ${candidates.size === 1 ? 'area' : 'areas'}`
        "
        :suggestions="[...candidates.keys()]"
        :error
      />
      <UiButton type="submit" :loading="isUnderWay(key)">Place</UiButton>
    </form>
  </section>
</template>

<style scoped>
section {
  display: grid;
  gap: var(--space-2);
  padding: var(--space-2) var(--space-3) var(--space-3);
  border: 1px solid var(--color-border);
  border-radius: var(--radius-md);
  background: var(--color-page);
}
.current {
  min-height: var(--control-height-sm);
}
form {
  display: flex;
  align-items: start;
  gap: var(--space-2);
}
/* This sits at the foot of a dialog, where there is more room above than below. */
form :deep([role='listbox']) {
  inset: auto 0 calc(100% + var(--space-1));
}
</style>
