<script setup lang="ts">
import type { BulkChange } from '@contract/bulk.ts';
import type { Secret } from '@contract/secrets.ts';
import { AGENT_REVEAL_RULES, AGENT_USE_RULES, AGENT_WRITE_RULES } from '@contract/vocabulary.ts';
import { UiSelect, type Option } from '@ui-kit';
import { reactive, watch } from 'vue';
import { t } from '../i18n.ts';
import ActionDialog from '../shared/ActionDialog.vue';

const { secrets, change } = defineProps<{ secrets: Secret[]; change: (set: BulkChange) => Promise<void> }>();
const open = defineModel<boolean>('open', { required: true });

const flag: Option[] = [
  { value: 'true', label: t('bulk.open') },
  { value: 'false', label: t('bulk.closed') },
];
const CHOICES = {
  allow_mcp: flag,
  agent_reveal: AGENT_REVEAL_RULES.map((value) => ({ value, label: t(`agents.rules.${value}`) })),
  agent_use: AGENT_USE_RULES.map((value) => ({ value, label: t(`agents.useRules.${value}`) })),
  agent_write: AGENT_WRITE_RULES.map((value) => ({ value, label: t(`agents.writeRules.${value}`) })),
  allow_rest_api: flag,
  allow_ui: flag,
};
const UNCHANGED = {
  allow_mcp: '',
  agent_reveal: '',
  agent_use: '',
  agent_write: '',
  allow_rest_api: '',
  allow_ui: '',
};
const form = reactive({ ...UNCHANGED });
watch(open, () => Object.assign(form, UNCHANGED));

// A closed secret's stored rules allow everything, so opening it starts from use without reveal.
// One value goes to every secret, so it must be no looser than the strictest among them.
watch(
  () => form.allow_mcp,
  (opened) => {
    if (opened !== 'true') return;
    form.agent_reveal ||= 'never';
    form.agent_write ||= secrets.some(({ agent_write }) => agent_write === 'never') ? 'never' : 'ask';
  },
);

async function apply(): Promise<void> {
  const chosen = Object.entries(form).filter(([, value]) => value !== '');
  if (chosen.length === 0) throw new Error(t('bulk.nothing'));
  await change(
    Object.fromEntries(
      chosen.map(([key, value]) => [key, key.startsWith('allow_') ? value === 'true' : value]),
    ),
  );
}
</script>

<template>
  <ActionDialog
    v-model:open="open"
    size="md"
    :title="t('bulk.accessTitle', { count: secrets.length })"
    :confirm-label="t('bulk.apply')"
    :action="apply"
  >
    <UiSelect
      v-for="(options, key) in CHOICES"
      :key
      v-model="form[key]"
      :label="t(`keys.${key}`)"
      :hint="key === 'allow_mcp' && form.allow_mcp === 'true' ? t('bulk.bindingHint') : undefined"
      :options="[{ value: '', label: t('bulk.keep') }, ...options]"
    />
  </ActionDialog>
</template>
