<script setup lang="ts">
import { PhCopy } from '@phosphor-icons/vue';
import { UiIconButton } from '@ui-kit';
import { t } from '../i18n.ts';
import { copy } from '../values/clipboard.ts';

defineProps<{ text: string; name: string; sensitive?: boolean }>();
</script>

<template>
  <div class="code-block">
    <pre class="as-typed ui-grow" tabindex="0" role="group" :aria-label="name">{{ text }}</pre>
    <UiIconButton
      size="sm"
      :icon="PhCopy"
      :label="t('values.copy', { name })"
      @click="copy(name, async () => text, { sensitive })"
    />
  </div>
</template>

<style>
.code-block {
  display: flex;
  align-items: start;
  padding: var(--space-1);
  border: 1px solid var(--color-border);
  border-radius: var(--radius-md);
  background: var(--color-page);
}
.code-block pre {
  max-height: 22rem;
  padding: 0.35rem var(--space-2);
  overflow-y: auto;
}
</style>
