<script setup lang="ts">
import { LIMITS } from '@contract/limits.ts';
import { PhWarning } from '@phosphor-icons/vue';
import { UiAlert, UiInput } from '@ui-kit';
import { t } from '../i18n.ts';
import type { PassphraseDraft } from './new-passphrase.ts';

defineProps<{ problems: Record<string, string>; warning: string }>();
const draft = defineModel<PassphraseDraft>({ required: true });
</script>

<template>
  <div class="ui-grid">
    <UiInput
      v-model="draft.text"
      type="password"
      autocomplete="new-password"
      :label="t('passphrase.new')"
      :hint="problems.passphrase ? undefined : t('passphrase.newHint', { least: LIMITS.passphraseMin })"
      :error="problems.passphrase ?? problems.new_passphrase"
    />
    <UiInput
      v-model="draft.again"
      type="password"
      autocomplete="new-password"
      :label="t('passphrase.again')"
      :error="problems.passphrase_again"
    />
  </div>
  <UiAlert tone="warning" :icon="PhWarning">{{ warning }}</UiAlert>
</template>
