<script setup lang="ts">
import { LIMITS } from '@contract/limits.ts';
import { characterCount } from '@contract/text.ts';
import { STATUSES } from '@contract/vocabulary.ts';
import { UiCard, UiCombobox, UiInput, UiSelect, UiTextarea } from '@ui-kit';
import { computed } from 'vue';
import { t } from '../i18n.ts';
import { useLabels } from '../secrets/labels.ts';
import LabelsInput from '../secrets/LabelsInput.vue';
import type { Metadata } from './draft.ts';

defineProps<{ problems: Record<string, string> }>();
const metadata = defineModel<Metadata>({ required: true });
const categories = useLabels('categories', () => metadata.value.category);
const notesLength = computed(() => characterCount(metadata.value.notes));
</script>

<template>
  <UiCard :title="t('form.details')" :description="t('form.detailsHint')">
    <div class="ui-stack">
      <UiInput v-model="metadata.purpose" :label="t('keys.purpose')" :error="problems.purpose" />
      <div class="ui-grid">
        <UiCombobox
          v-model="metadata.category"
          :label="t('keys.category')"
          :suggestions="categories"
          :error="problems.category"
        />
        <LabelsInput v-model="metadata.tags" kind="tags" :label="t('keys.tags')" :error="problems.tags" />
      </div>
      <div class="ui-grid">
        <UiInput
          v-model="metadata.source"
          inputmode="url"
          autocapitalize="off"
          :label="t('keys.source')"
          :error="problems.source"
        />
        <UiSelect
          v-model="metadata.status"
          :label="t('keys.status')"
          :options="STATUSES.map((value) => ({ value, label: t(`secrets.status.${value}`) }))"
        />
      </div>
      <UiTextarea
        v-model="metadata.notes"
        :rows="2"
        :label="t('keys.notes')"
        :hint="t('form.counter', { used: notesLength, most: LIMITS.notes })"
        :error="notesLength > LIMITS.notes ? t('form.notesTooLong') : problems.notes"
      />
    </div>
  </UiCard>
</template>
