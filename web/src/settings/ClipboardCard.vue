<script setup lang="ts">
import { UiButton, UiCard } from '@ui-kit';
import { onMounted, ref } from 'vue';
import { t } from '../i18n.ts';
import { CLEAR_AFTER_SECONDS, clipboardReadState } from '../values/clipboard.ts';

const state = ref<Awaited<ReturnType<typeof clipboardReadState>>>();
const check = async (): Promise<void> => void (state.value = await clipboardReadState());

// Reading once is the only way to make the browser ask.
async function allow(): Promise<void> {
  await navigator.clipboard.readText().catch(() => undefined);
  await check();
}
onMounted(check);
</script>

<template>
  <UiCard
    :title="t('settings.clipboard')"
    :description="t(`settings.clipboardHints.${state ?? 'denied'}`, { seconds: CLEAR_AFTER_SECONDS })"
  >
    <template v-if="state === 'prompt'" #actions>
      <UiButton @click="allow">{{ t('settings.allowClipboard') }}</UiButton>
    </template>
  </UiCard>
</template>
