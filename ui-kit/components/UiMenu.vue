<script setup lang="ts">
import { PhDotsThree } from '@phosphor-icons/vue';
import {
  DropdownMenuContent,
  DropdownMenuItem,
  DropdownMenuPortal,
  DropdownMenuRoot,
  DropdownMenuTrigger,
} from 'reka-ui';
import type { ButtonVariant, MenuItem } from '../types.ts';
import UiIconButton from './UiIconButton.vue';

defineProps<{ label: string; items: readonly MenuItem[]; variant?: ButtonVariant }>();

// The action runs once the menu has given the focus back, so a dialog it opens returns the focus to the trigger.
let chosen: MenuItem | undefined;
function runChosen(): void {
  if (chosen) setTimeout(chosen.onSelect);
  chosen = undefined;
}
</script>

<template>
  <DropdownMenuRoot :modal="false">
    <DropdownMenuTrigger as-child>
      <slot><UiIconButton :icon="PhDotsThree" :label :variant /></slot>
    </DropdownMenuTrigger>
    <DropdownMenuPortal>
      <DropdownMenuContent
        class="ui-popup ui-menu"
        align="end"
        :side-offset="4"
        @close-auto-focus="runChosen"
      >
        <DropdownMenuItem
          v-for="item in items"
          :key="item.label"
          :class="['ui-menu__item', { 'ui-menu__item--danger': item.danger }]"
          :disabled="item.disabled"
          @select="chosen = item"
        >
          <component :is="item.icon" v-if="item.icon" :size="17" aria-hidden="true" />
          {{ item.label }}
        </DropdownMenuItem>
      </DropdownMenuContent>
    </DropdownMenuPortal>
  </DropdownMenuRoot>
</template>

<style>
.ui-menu {
  min-width: 12rem;
  outline: none;
}
.ui-menu__item {
  display: flex;
  align-items: center;
  gap: var(--space-2);
  min-height: var(--control-height);
  padding: 0 var(--space-3);
  border-radius: var(--radius-sm);
  outline: none;
  cursor: pointer;
}
.ui-menu__item[data-highlighted] {
  background: var(--color-accent-soft);
}
.ui-menu__item[data-disabled] {
  opacity: 0.45;
}
.ui-menu__item--danger {
  color: var(--color-danger);
}
</style>
