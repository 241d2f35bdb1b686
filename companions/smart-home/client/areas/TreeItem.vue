<script setup lang="ts">
import { PhCaretDown, PhCaretRight, PhInfo, PhWarning } from '@phosphor-icons/vue';
import { computed } from 'vue';
import { UiBadge, UiButton, UiIconButton } from '../../../../ui-kit/index.ts';
import { openModal } from '../shared/modals.ts';
import { areaIcon } from './area-icon.ts';
import AreaButtons from './AreaButtons.vue';
import AreaModal from './AreaModal.vue';
import FavoriteStar from './FavoriteStar.vue';
import { areaLabel, type Flaw, type TreeRow } from './tree.ts';

const MAX_INDENT = 8;
const FLAWS: Record<Flaw, string> = {
  'own-parent': 'Its own parent',
  'missing-parent': 'Parent is missing',
  cycle: 'Parents form a loop',
};

const { row } = defineProps<{ row: TreeRow; expanded: boolean }>();
defineEmits<{ toggle: [] }>();
const name = computed(() => areaLabel(row.area));
</script>

<template>
  <li :aria-level="row.depth + 1" :style="{ '--depth': Math.min(row.depth, MAX_INDENT) }">
    <UiIconButton
      v-if="row.children.length > 0"
      size="sm"
      :icon="expanded ? PhCaretDown : PhCaretRight"
      :label="`Areas inside ${name}`"
      :aria-expanded="expanded"
      @click="$emit('toggle')"
    />
    <div class="name with-icon">
      <span class="icon-plate"
        ><component :is="areaIcon(row.area.type)" :size="18" aria-hidden="true"
      /></span>
      <div class="ui-row ui-grow">
        <strong>{{ name }}</strong>
        <span class="ui-muted ui-small">{{ row.area.type }}</span>
        <UiBadge v-if="!expanded && row.children.length > 0">{{ row.children.length }} inside</UiBadge>
        <UiBadge v-if="row.flaw" tone="warning" :icon="PhWarning">{{ FLAWS[row.flaw] }}</UiBadge>
      </div>
    </div>
    <div class="buttons">
      <AreaButtons :area="row.area" variant="ghost" size="sm" />
      <UiButton
        variant="ghost"
        size="sm"
        :icon="PhInfo"
        :aria-label="`Details of ${name}`"
        @click="openModal(AreaModal, { area: row.area })"
      >
        Details
      </UiButton>
    </div>
    <FavoriteStar class="star" :area="row.area" />
  </li>
</template>

<style scoped>
li {
  display: grid;
  grid-template: '. name buttons star' / var(--control-height-sm) minmax(0, 1fr) auto auto;
  align-items: center;
  column-gap: var(--space-1);
  padding: var(--space-2);
  padding-left: calc(var(--space-2) + var(--depth) * var(--indent, 1.75rem));
  --plate: 2rem;
}
li + li {
  border-top: 1px solid var(--color-border);
}
li:hover .icon-plate {
  --tone: var(--color-on-accent);
  --tone-soft: var(--color-accent);
}
.name {
  grid-area: name;
}
.name .ui-row {
  row-gap: 0;
}
.buttons {
  display: flex;
  flex-wrap: wrap;
  grid-area: buttons;
}
.star {
  grid-area: star;
}

@media (width < 44rem) {
  li {
    grid-template: '. name star' '. buttons buttons' / var(--control-height-sm) minmax(0, 1fr) auto;
    --indent: 0.75rem;
  }
  .buttons {
    margin-left: calc(var(--plate) + var(--space-1));
  }
  .buttons :deep(.ui-button) {
    padding-inline: var(--space-2);
    color: var(--color-accent);
  }
  .buttons :deep(svg) {
    display: none;
  }
}
</style>
