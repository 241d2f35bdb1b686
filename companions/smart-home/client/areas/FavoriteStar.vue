<script setup lang="ts">
import { PhStar } from '@phosphor-icons/vue';
import { computed } from 'vue';
import { UiButton } from '../../../../ui-kit/index.ts';
import type { Area } from '../api/model.ts';
import { favorites, setFavorite } from './favorites.ts';
import { areaLabel } from './tree.ts';

const { area } = defineProps<{ area: Area }>();
const chosen = computed(() => favorites.value.includes(area.id));
const label = computed(() =>
  chosen.value ? `Remove ${areaLabel(area)} from favorites` : `Add ${areaLabel(area)} to favorites`,
);
</script>

<template>
  <UiButton
    class="ui-button--icon"
    variant="ghost"
    :aria-label="label"
    :title="label"
    @click="setFavorite(area.id, !chosen)"
  >
    <PhStar :class="{ chosen }" :size="18" :weight="chosen ? 'fill' : 'regular'" aria-hidden="true" />
  </UiButton>
</template>

<style scoped>
.chosen {
  color: var(--color-accent);
}
</style>
