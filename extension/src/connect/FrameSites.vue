<script setup lang="ts">
import { UiButton, UiCard } from '@ui-kit';
import { ref } from 'vue';
import { onShown } from './on-shown.ts';

const patterns = ref<string[]>([]);

async function load(): Promise<void> {
  patterns.value = (await chrome.permissions.getAll()).origins ?? [];
}

async function remove(pattern: string): Promise<void> {
  await chrome.permissions.remove({ origins: [pattern] });
  await load();
}

onShown(load);
</script>

<template>
  <UiCard
    v-if="patterns.length > 0"
    title="Sites whose frames it may enter"
    description="You allowed these because a sign-in form was in a frame."
  >
    <ul class="ui-list ui-stack">
      <li v-for="pattern in patterns" :key="pattern" class="ui-row">
        <span class="ui-mono ui-grow">{{ pattern.replace(/\/\*$/, '') }}</span>
        <UiButton size="sm" :aria-label="`Remove ${pattern}`" @click="remove(pattern)">Remove</UiButton>
      </li>
    </ul>
  </UiCard>
</template>
