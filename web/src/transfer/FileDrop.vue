<script setup lang="ts">
import { PhUploadSimple } from '@phosphor-icons/vue';
import { t } from '../i18n.ts';

const emit = defineEmits<{ choose: [file: File] }>();

function onChange({ target }: Event): void {
  const file = (target as HTMLInputElement).files?.[0];
  if (file) emit('choose', file);
}
</script>

<template>
  <label class="file-drop">
    <!-- The input covers the whole area, so the browser handles both the click and the drop. -->
    <input type="file" :aria-label="t('transfer.choose')" @change="onChange" />
    <PhUploadSimple :size="24" aria-hidden="true" />
    <strong>{{ t('transfer.choose') }}</strong>
    <span class="ui-muted ui-small">{{ t('transfer.formats') }}</span>
  </label>
</template>

<style>
.file-drop {
  position: relative;
  display: grid;
  justify-items: center;
  gap: var(--space-1);
  padding: var(--space-6) var(--space-5);
  border: 1px dashed var(--color-border-strong);
  border-radius: var(--radius-md);
  text-align: center;
}
.file-drop:hover {
  background: var(--color-page);
}
.file-drop:has(:focus-visible) {
  outline: 2px solid var(--color-accent);
}
.file-drop svg {
  color: var(--color-accent);
}
.file-drop input {
  position: absolute;
  inset: 0;
  width: 100%;
  opacity: 0;
  cursor: pointer;
}
</style>
