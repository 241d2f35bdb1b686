<script setup lang="ts">
import { UiAlert, UiButton, UiSpinner } from '@ui-kit';
import { ref, shallowRef } from 'vue';
import { vFocus } from '../focus.ts';
import { messageOf } from '../message-of.ts';
import { failedWith } from '../server/request.ts';
import FillView from './FillView.vue';
import SaveView from './SaveView.vue';
import type { Saving } from './saving.ts';
import { openVisit, type Visit } from './visit.ts';

/** A quicker answer is shown with nothing flashing before it. */
const QUIET_MS = 400;

const { opening } = defineProps<{ opening: Promise<Visit | undefined> }>();
const visit = shallowRef<Visit>();
const saving = shallowRef<Saving>();
const failure = shallowRef<unknown>();
const loading = ref(true);
const isSlow = ref(false);
setTimeout(() => (isSlow.value = true), QUIET_MS);

async function show(next: Promise<Visit | undefined>): Promise<void> {
  [loading.value, failure.value, saving.value] = [true, undefined, undefined];
  visit.value = await next.catch((error: unknown) => void (failure.value = error));
  loading.value = false;
}
void show(opening);

async function openSettings(): Promise<void> {
  await chrome.runtime.openOptionsPage();
  window.close();
}
</script>

<template>
  <p v-if="loading" class="ui-row ui-muted looking" role="status">
    <template v-if="isSlow"><UiSpinner /> Looking for logins…</template>
  </p>
  <SaveView v-else-if="visit && saving" :visit :saving @back="show(openVisit())" />
  <FillView
    v-else-if="visit"
    :visit
    @save="saving = $event"
    @changed="show(openVisit())"
    @settings="openSettings"
  />
  <div v-else class="ui-stack">
    <h1>gnexus-creds</h1>
    <UiAlert v-if="failure" tone="danger">{{ messageOf(failure) }}</UiAlert>
    <p v-else>Connect to your server to fill logins.</p>
    <div v-if="failure && !failedWith(failure, 'unauthorized')" class="buttons">
      <UiButton v-focus variant="primary" @click="show(openVisit())">Try again</UiButton>
      <UiButton @click="openSettings">Settings</UiButton>
    </div>
    <UiButton v-else v-focus variant="primary" @click="openSettings">Connect</UiButton>
  </div>
</template>

<style>
.looking {
  place-self: center;
}
</style>
