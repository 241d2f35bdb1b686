<script setup lang="ts">
import { PhStar } from '@phosphor-icons/vue';
import { computed } from 'vue';
import { RouterLink } from 'vue-router';
import { UiButton, UiEmptyState, UiPageHeader } from '../../../../ui-kit/index.ts';
import LoadedList from '../shared/LoadedList.vue';
import { useAreas } from '../shared/queries.ts';
import { areaIcon } from './area-icon.ts';
import AreaButtons from './AreaButtons.vue';
import { favorites } from './favorites.ts';
import FavoriteStar from './FavoriteStar.vue';
import { areaLabel } from './tree.ts';

const query = useAreas();
const cards = computed(() => {
  const areas = query.data.value ?? [];
  return areas
    .filter(({ id }) => favorites.value.includes(id))
    .map((area) => ({ area, parent: areas.find((other) => other !== area && other.id === area.parentId) }));
});
</script>

<template>
  <UiPageHeader title="Favorites" description="The areas you use most. The choice is kept in this browser." />
  <LoadedList :query what="the areas" :is-empty="() => cards.length === 0">
    <ul class="ui-list card-grid" aria-label="Favorite areas">
      <li v-for="{ area, parent } in cards" :key="area.id" class="tile ui-stack">
        <div class="with-icon">
          <span class="icon-plate"
            ><component :is="areaIcon(area.type)" :size="24" aria-hidden="true"
          /></span>
          <div class="ui-grow">
            <h2>{{ areaLabel(area) }}</h2>
            <p class="ui-muted ui-small">{{ area.type }}{{ parent ? ` in ${areaLabel(parent)}` : '' }}</p>
          </div>
          <FavoriteStar :area />
        </div>
        <div class="buttons"><AreaButtons :area /></div>
      </li>
    </ul>
    <template #empty>
      <UiEmptyState
        :icon="PhStar"
        title="No favorites yet"
        description="Star an area in the tree to keep it here."
      >
        <UiButton :as="RouterLink" to="/areas/tree" variant="primary">Open the area tree</UiButton>
      </UiEmptyState>
    </template>
  </LoadedList>
</template>

<style scoped>
.tile {
  justify-content: space-between;
  padding: var(--space-4);
  --plate: 2.75rem;
}
.buttons {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: var(--space-2);
}
</style>
