<script setup lang="ts">
import { PhFlask } from '@phosphor-icons/vue';
import { useTemplateRef } from 'vue';
import { RouterView } from 'vue-router';
import { UiToasts } from '../../../../ui-kit/index.ts';
import { modals, setOpen } from '../shared/modals.ts';
import AppHeader from './AppHeader.vue';

defineProps<{ simulation: boolean }>();
const main = useTemplateRef('main');
</script>

<template>
  <a class="skip ui-popup" href="#main" @click.prevent="main?.focus()">Skip to content</a>
  <aside v-if="simulation" class="simulation ui-small" aria-label="Simulation">
    <PhFlask :size="15" aria-hidden="true" />
    <p><strong>This is a simulation.</strong> No real device is connected.</p>
  </aside>
  <AppHeader />
  <main id="main" ref="main" class="ui-stack" tabindex="-1"><RouterView /></main>
  <component
    :is="modal.component"
    v-for="modal in modals"
    :key="modal.id"
    v-bind="modal.props"
    :open="modal.open"
    @update:open="setOpen(modal.id, $event)"
  />
  <UiToasts dismiss-label="Dismiss" />
</template>

<style scoped>
.skip {
  position: fixed;
  top: var(--space-2);
  left: var(--space-2);
  padding: var(--space-2) var(--space-4);
}
.skip:not(:focus) {
  translate: 0 -10rem;
}
.simulation {
  display: flex;
  align-items: center;
  justify-content: center;
  gap: var(--space-2);
  padding: var(--space-1) var(--space-2);
  background: var(--color-warning-soft);
  color: var(--color-warning);
}
main {
  max-width: 76rem;
  margin-inline: auto;
  padding: var(--space-5) var(--space-4) var(--space-7);
  outline: none;
}
</style>
