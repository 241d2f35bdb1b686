<script setup lang="ts">
import { UiButton, UiInput } from '@ui-kit';
import { ref } from 'vue';
import { t } from '../i18n.ts';

// A half-filled input reads as empty. It is passed on as text that no check accepts, so it cannot mean "never".
const INCOMPLETE = 'incomplete';

const local = defineModel<string>({ required: true });
const resets = ref(0);

function noteIncomplete({ target }: Event): void {
  if ((target as HTMLInputElement).validity.badInput) local.value = INCOMPLETE;
  else if (local.value === INCOMPLETE) local.value = '';
}

// Only a new input forgets the half that was filled in.
function clear(): void {
  local.value = '';
  resets.value++;
}
</script>

<template>
  <UiInput
    :key="resets"
    :model-value="local === INCOMPLETE ? '' : local"
    class="expiry-input"
    type="datetime-local"
    max="9999-12-30T23:59"
    :label="t('keys.expires_at')"
    :hint="t('form.expiryHint')"
    @update:model-value="local = $event"
    @blur="noteIncomplete"
    @keydown.enter="noteIncomplete"
  >
    <template #after>
      <UiButton v-if="local" variant="ghost" @click="clear">{{ t('form.noExpiry') }}</UiButton>
    </template>
  </UiInput>
</template>

<style>
.expiry-input .ui-control {
  max-width: 16rem;
}
</style>
