<script setup lang="ts">
import { generatePassword } from '@contract/generate-password.ts';
import { PhArrowsClockwise, PhCopy } from '@phosphor-icons/vue';
import { UiCheckbox, UiConfirmDialog, UiField, UiIconButton, UiRadioGroup } from '@ui-kit';
import { computed, ref } from 'vue';
import { t } from '../i18n.ts';
import { copy } from '../values/clipboard.ts';
import ValueText from '../values/ValueText.vue';
import type { FieldDraft } from './draft.ts';
import { generatePassphrase } from './generate-passphrase.ts';

const KINDS = ['password', 'passphrase', 'server'] as const;

const emit = defineEmits<{ choose: [made: Pick<FieldDraft, 'value' | 'generate'>] }>();
const open = defineModel<boolean>('open', { required: true });
const kind = ref<(typeof KINDS)[number]>('password');
const length = ref(24);
const words = ref(7);
const digits = ref(true);
const symbols = ref(true);
const draws = ref(0);

const generated = computed(() => {
  void [draws.value, open.value];
  if (kind.value === 'passphrase') return generatePassphrase(words.value);
  return generatePassword(length.value, { digits: digits.value, symbols: symbols.value });
});

const copyGenerated = (): Promise<void> => copy(t('generator.copyName'), async () => generated.value.value);

function choose(): void {
  const onServer = { value: '', generate: { length: length.value, symbols: symbols.value } };
  emit('choose', kind.value === 'server' ? onServer : { value: generated.value.value, generate: undefined });
  open.value = false;
}
</script>

<template>
  <UiConfirmDialog
    v-model:open="open"
    size="md"
    :title="t('generator.title')"
    :confirm-label="t('generator.use')"
    :cancel-label="t('common.cancel')"
    @confirm="choose"
  >
    <UiRadioGroup
      v-model="kind"
      class="generator__kinds"
      hide-label
      :label="t('generator.kind')"
      :options="KINDS.map((value) => ({ value, label: t(`generator.kinds.${value}`) }))"
    />
    <p v-if="kind === 'server'" class="generator__result ui-muted">{{ t('generator.serverHint') }}</p>
    <div v-else class="generator__result ui-row no-wrap">
      <div class="ui-grow">
        <output class="as-typed" :aria-label="t('generator.result')"
          ><ValueText :text="generated.value"
        /></output>
        <p class="ui-muted ui-small">{{ t('generator.bits', { bits: generated.bits }) }}</p>
      </div>
      <UiIconButton
        :icon="PhCopy"
        :label="t('values.copy', { name: t('generator.copyName') })"
        @click="copyGenerated"
      />
      <UiIconButton :icon="PhArrowsClockwise" :label="t('generator.again')" @click="draws++" />
    </div>
    <UiField v-if="kind === 'passphrase'" v-slot="{ control }" :label="t('generator.words', { words })">
      <input v-model.number="words" v-bind="control" type="range" min="4" max="16" />
    </UiField>
    <template v-else>
      <UiField v-slot="{ control }" :label="t('generator.length', { length })">
        <input v-model.number="length" v-bind="control" type="range" min="8" max="128" />
      </UiField>
      <div class="ui-grid generator__kinds">
        <UiCheckbox v-model="symbols" :label="t('generator.symbols')" />
        <UiCheckbox v-if="kind === 'password'" v-model="digits" :label="t('generator.digits')" />
      </div>
    </template>
  </UiConfirmDialog>
</template>

<style>
.generator__kinds {
  --column: 8rem;
}
.generator__result {
  padding: var(--space-3) var(--space-4);
  border-radius: var(--radius-md);
  background: var(--color-page);
}
.generator__result output {
  font: var(--text-lg) / 1.6 var(--font-mono);
  font-variant-ligatures: none;
}
</style>
