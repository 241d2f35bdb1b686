<script setup lang="ts">
import { UiRadioGroup, UiSwitch } from '@ui-kit';
import { t } from '../i18n.ts';
import type { PassphraseDraft } from './new-passphrase.ts';
import NewPassphraseInputs from './NewPassphraseInputs.vue';

defineProps<{ hasPassphrase: boolean; problems: Record<string, string> }>();
const draft = defineModel<PassphraseDraft>({ required: true });
const CHANGES = ['keep', 'set', 'remove'] as const;
</script>

<template>
  <UiRadioGroup
    v-if="hasPassphrase"
    v-model="draft.change"
    class="passphrase-changes"
    :label="t('passphrase.label')"
    :options="CHANGES.map((value) => ({ value, label: t(`passphrase.changes.${value}`) }))"
  />
  <UiSwitch
    v-else
    :model-value="draft.change === 'set'"
    :label="t('passphrase.protect')"
    :hint="t('passphrase.protectHint')"
    @update:model-value="draft.change = $event ? 'set' : 'keep'"
  />
  <NewPassphraseInputs
    v-if="draft.change === 'set'"
    v-model="draft"
    :problems
    :warning="t('passphrase.noRecovery')"
  />
</template>

<style>
.passphrase-changes {
  --column: 8rem;
}
</style>
