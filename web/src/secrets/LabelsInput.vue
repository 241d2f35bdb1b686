<script setup lang="ts">
import { UiTagsInput } from '@ui-kit';
import { ref } from 'vue';
import { t } from '../i18n.ts';
import { useLabels } from './labels.ts';

const { kind } = defineProps<{ kind: 'categories' | 'tags'; label: string }>();
const chosen = defineModel<string[]>({ required: true });
const typed = ref('');
const suggestions = useLabels(kind, () => typed.value);
</script>

<template>
  <UiTagsInput
    v-model="chosen"
    v-model:typed="typed"
    :label
    :suggestions
    :placeholder="t('form.tagsPlaceholder')"
    :remove-label="(name) => t('common.removeNamed', { name })"
  />
</template>
