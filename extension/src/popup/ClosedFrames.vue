<script setup lang="ts">
import { UiButton } from '@ui-kit';
import { shownOrigin } from './visit.ts';

defineProps<{ origins: string[] }>();
const emit = defineEmits<{ allowed: [] }>();

async function allow(origin: string): Promise<void> {
  // Firefox takes no port in a pattern.
  const { protocol, hostname } = new URL(origin);
  if (await chrome.permissions.request({ origins: [`${protocol}//${hostname}/*`] })) emit('allowed');
}
</script>

<template>
  <details v-if="origins.length > 0" class="ui-small">
    <summary>Is the form in a frame from another site?</summary>
    <p class="ui-muted">
      The extension looks into such a frame only once you allow its site. Then open this list again.
    </p>
    <p v-for="origin in origins" :key="origin" class="ui-row closed-frame">
      <span class="ui-grow origin">{{ shownOrigin(origin) }}</span>
      <UiButton size="sm" :aria-label="`Allow ${shownOrigin(origin)}`" @click="allow(origin)">Allow</UiButton>
    </p>
  </details>
</template>

<style>
.closed-frame {
  margin-top: var(--space-2);
}
</style>
