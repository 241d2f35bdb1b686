<script setup lang="ts">
import { UiAlert } from '@ui-kit';
import { ref, shallowRef } from 'vue';
import type { Connection } from '../server/connection.ts';
import ConnectedCard from './ConnectedCard.vue';
import ConnectForm from './ConnectForm.vue';
import FrameSites from './FrameSites.vue';

const { saved } = defineProps<{ saved: Connection | undefined }>();
const connection = shallowRef(saved);
const address = ref(saved?.url ?? 'http://localhost:8018');
const notice = ref<string>();

function show(now: Connection | undefined, warning?: string): void {
  connection.value = now;
  notice.value = warning;
}
</script>

<template>
  <div class="ui-stack connect">
    <h1 class="ui-row"><img src="/icon-128.png" alt="" width="32" height="32" /> gnexus-creds</h1>
    <UiAlert v-if="notice" tone="warning">{{ notice }}</UiAlert>
    <ConnectedCard v-if="connection" :connection @ended="show(undefined, $event)" />
    <ConnectForm v-else v-model="address" @connected="show($event)" />
    <FrameSites />
  </div>
</template>

<style>
.connect {
  max-width: 36rem;
  margin: var(--space-7) auto;
  padding: 0 var(--space-4);
}
</style>
