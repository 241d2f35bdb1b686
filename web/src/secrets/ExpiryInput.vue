<script setup lang="ts">
import { UiButton, UiInput } from '@ui-kit';
import { t } from '../i18n.ts';

const local = defineModel<string>({ required: true });

// A half-filled input reads as empty. It is passed on as text that no check accepts, so it cannot mean "never".
function onBlur({ target }: Event): void {
  if ((target as HTMLInputElement).validity.badInput) local.value = 'incomplete';
  else if (local.value === 'incomplete') local.value = '';
}
</script>

<template>
  <UiInput
    :model-value="local === 'incomplete' ? '' : local"
    class="expiry-input"
    type="datetime-local"
    max="9999-12-30T23:59"
    :label="t('keys.expires_at')"
    :hint="t('form.expiryHint')"
    @update:model-value="local = $event"
    @blur="onBlur"
  >
    <template #after>
      <UiButton v-if="local" variant="ghost" @click="local = ''">{{ t('form.noExpiry') }}</UiButton>
    </template>
  </UiInput>
</template>

<style>
.expiry-input .ui-control {
  max-width: 16rem;
}
</style>
