<script setup lang="ts">
import { AGENT_REVEAL_RULES, type AgentReveal } from '@contract/vocabulary.ts';
import { UiRadioGroup } from '@ui-kit';
import { t } from '../i18n.ts';

const rule = defineModel<AgentReveal>({ required: true });
const options = AGENT_REVEAL_RULES.map((value) => ({
  value,
  label: t(`agents.rules.${value}`),
  hint: t(`agents.ruleHints.${value}`),
}));
</script>

<template>
  <UiRadioGroup v-model="rule" :label="t('keys.agent_reveal')" :options />
</template>
