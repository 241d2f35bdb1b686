<script setup lang="ts">
// Asks before typed work is lost, and tells the session that there is work to keep.
import { UiConfirmDialog } from '@ui-kit';
import { onScopeDispose, shallowRef, watchEffect } from 'vue';
import { onBeforeRouteLeave, onBeforeRouteUpdate } from 'vue-router';
import { t } from '../i18n.ts';
import { unsavedWork } from '../session/session.ts';

const { dirty } = defineProps<{ dirty: boolean }>();
const answer = shallowRef<(leave: boolean) => void>();

watchEffect(() => (unsavedWork.value = dirty));
onScopeDispose(() => (unsavedWork.value = false));

const ask = (): true | Promise<boolean> => !dirty || new Promise((resolve) => (answer.value = resolve));
onBeforeRouteLeave(ask);
onBeforeRouteUpdate((to, from) => to.path === from.path || ask());

function settle(leave: boolean): void {
  answer.value?.(leave);
  answer.value = undefined;
}
</script>

<template>
  <UiConfirmDialog
    :open="!!answer"
    danger
    :title="t('common.discardTitle')"
    :description="t('common.discardHint')"
    :confirm-label="t('common.discard')"
    :cancel-label="t('common.keepEditing')"
    @confirm="settle(true)"
    @update:open="settle(false)"
  />
</template>
