<script setup lang="ts">
import { PhX } from '@phosphor-icons/vue';
import { useTemplateRef, watch } from 'vue';
import { dismissToast, toasts } from '../toasts.ts';
import UiIconButton from './UiIconButton.vue';

defineProps<{ dismissLabel: string }>();
const region = useTemplateRef('region');

// Showing the popover anew lifts it above a dialog that opened since the last message.
watch(toasts, () => {
  region.value?.togglePopover(false);
  region.value?.togglePopover(true);
});
</script>

<template>
  <div ref="region" class="ui-toasts" popover="manual" aria-live="polite">
    <div v-for="toast in toasts" :key="toast.id" :class="['ui-popup ui-toast', `ui-tone-${toast.tone}`]">
      <span class="ui-grow">{{ toast.message }}</span>
      <UiIconButton size="sm" :icon="PhX" :label="dismissLabel" @click="dismissToast(toast.id)" />
    </div>
  </div>
</template>

<style>
.ui-toasts {
  inset: auto 0 var(--space-5);
  display: flex;
  flex-direction: column;
  align-items: center;
  gap: var(--space-2);
  width: min(28rem, 100vw - var(--space-6));
  padding: 0;
  border: 0;
  overflow: visible;
  background: none;
  color: inherit;
  pointer-events: none;
}
.ui-popup.ui-toast {
  display: flex;
  align-items: center;
  gap: var(--space-3);
  max-width: 100%;
  padding: var(--space-2) var(--space-2) var(--space-2) var(--space-4);
}
.ui-toast button {
  pointer-events: auto;
}
.ui-toast::before {
  flex: none;
  width: 0.5rem;
  height: 0.5rem;
  border-radius: 50%;
  background: var(--tone);
  content: '';
}
/* Beside a modal a toast takes no clicks, so it must not lie over the modal's buttons or offer one of its own. */
body:has(dialog[open]) .ui-toasts {
  top: var(--space-2);
  bottom: auto;
}
body:has(dialog[open]) .ui-toasts button {
  visibility: hidden;
}
</style>
