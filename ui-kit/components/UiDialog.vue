<script setup lang="ts">
// The native element keeps the focus inside, makes the page inert and gives the focus back on closing.
import { PhX } from '@phosphor-icons/vue';
import { useId, useTemplateRef, watchPostEffect } from 'vue';
import UiIconButton from './UiIconButton.vue';

const { size = 'md', persistent } = defineProps<{
  title: string;
  description?: string;
  /** Names the close button. Without it there is none. */
  closeLabel?: string;
  size?: 'sm' | 'md' | 'lg';
  /** A click outside does not close it: for dialogs that hold typing or show something once. */
  persistent?: boolean;
  /** No heading or padding, and placed near the top: for a search palette. */
  bare?: boolean;
}>();
const open = defineModel<boolean>('open', { required: true });
const dialog = useTemplateRef('dialog');
const id = useId();

watchPostEffect(() => {
  if (open.value) dialog.value?.showModal();
  else dialog.value?.close();
});

function onMousedown(event: MouseEvent): void {
  if (event.target === dialog.value && !persistent) open.value = false;
}

// The event arrives late, by when the dialog may have been opened again.
function onClose(): void {
  if (open.value && !dialog.value?.open) open.value = false;
}
</script>

<template>
  <dialog
    ref="dialog"
    :class="['ui-dialog', `ui-dialog--${size}`, { 'ui-dialog--bare': bare }]"
    :aria-label="title"
    :aria-describedby="open && description ? id : undefined"
    @cancel.self.prevent="open = false"
    @close="onClose"
    @mousedown="onMousedown"
  >
    <div v-if="open" class="ui-dialog__body">
      <div v-if="!bare" class="ui-dialog__header">
        <h2>{{ title }}</h2>
        <p v-if="description" :id class="ui-muted">{{ description }}</p>
      </div>
      <slot />
      <div v-if="$slots.footer" class="ui-dialog__footer"><slot name="footer" /></div>
      <UiIconButton
        v-if="closeLabel"
        class="ui-dialog__close"
        size="sm"
        :icon="PhX"
        :label="closeLabel"
        @click="open = false"
      />
    </div>
  </dialog>
</template>

<style>
.ui-dialog {
  width: 32rem;
  max-width: calc(100vw - var(--space-5));
  max-height: calc(100dvh - var(--space-6));
  padding: 0;
  border: 1px solid var(--color-border);
  border-radius: var(--radius-lg);
  background: var(--color-surface);
  box-shadow: var(--shadow-overlay);
  color: var(--color-text);
  font: var(--text-md) / 1.5 var(--font-sans);
  text-align: start;
  white-space: normal;
  overscroll-behavior: contain;
  scroll-padding-bottom: 5rem;
}
.ui-dialog::backdrop {
  background: var(--color-backdrop);
}
.ui-dialog--sm {
  width: 27rem;
}
.ui-dialog--lg {
  width: 44rem;
}
.ui-dialog--bare {
  margin-top: min(12vh, 12vw);
  max-height: 80dvh;
}
.ui-dialog__body {
  position: relative;
  display: flex;
  flex-direction: column;
  gap: var(--space-4);
  padding: var(--space-5);
}
.ui-dialog--bare > .ui-dialog__body {
  gap: 0;
  padding: 0;
}
.ui-dialog__header {
  display: grid;
  gap: var(--space-2);
  overflow-wrap: anywhere;
}
.ui-dialog__header h2 {
  padding-right: var(--space-5);
  font-size: 1.125rem;
}
.ui-dialog__footer {
  display: flex;
  flex-wrap: wrap;
  justify-content: end;
  gap: var(--space-2);
  position: sticky;
  bottom: 0;
  margin: calc(-1 * var(--space-2)) calc(-1 * var(--space-5)) calc(-1 * var(--space-5));
  padding: var(--space-4) var(--space-5);
  background: var(--color-surface);
}
.ui-dialog__close {
  position: absolute;
  top: 1.2rem;
  right: var(--space-4);
}
</style>
