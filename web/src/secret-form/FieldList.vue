<script setup lang="ts">
import { LIMITS } from '@contract/limits.ts';
import type { Secret, Suggestions } from '@contract/secrets.ts';
import { PhPlus } from '@phosphor-icons/vue';
import { UiButton, UiCard } from '@ui-kit';
import { computed, nextTick, ref, useTemplateRef } from 'vue';
import { v1 } from '../api/http.ts';
import { useGet } from '../api/queries.ts';
import { t } from '../i18n.ts';
import { newField, type FieldDraft } from './draft.ts';
import FieldEditor from './FieldEditor.vue';

defineProps<{ secret?: Secret; problems: Record<string, string> }>();
const fields = defineModel<FieldDraft[]>({ required: true });
const list = useTemplateRef('list');
const announcement = ref('');
const suggestions = useGet<Suggestions>(v1`/suggestions?limit=50`);
const names = computed(() =>
  (suggestions.data.value?.field_names ?? []).filter(
    (name) => !fields.value.some((field) => field.name === name),
  ),
);

async function focusRow(index: number, preferred?: Element | null): Promise<void> {
  await nextTick();
  const usable = preferred instanceof HTMLElement && !preferred.matches(':disabled');
  (usable ? preferred : list.value?.children[index]?.querySelector<HTMLElement>('input, button'))?.focus();
}

function move(index: number, step: number): void {
  const field = fields.value[index];
  const target = index + step;
  if (!field || target < 0 || target >= fields.value.length) return;
  fields.value = fields.value.toSpliced(index, 1).toSpliced(target, 0, field);
  announcement.value = t('form.moved', { name: field.name, position: target + 1 });
  void focusRow(target, document.activeElement);
}

function add(): void {
  const index = fields.value.length;
  fields.value = [...fields.value, newField()];
  void focusRow(index);
}

function remove(index: number): void {
  fields.value = fields.value.toSpliced(index, 1);
  void focusRow(index);
}
</script>

<template>
  <UiCard flush :title="t('keys.fields')" :description="t('form.fieldsHint')">
    <div ref="list">
      <FieldEditor
        v-for="(field, index) in fields"
        :key="field.key"
        :model-value="field"
        :secret
        :position="index + 1"
        :last="index === fields.length - 1"
        :names
        :name-error="problems[`fields.${index}.name`]"
        :value-error="problems[`fields.${index}.value`]"
        @move="move(index, $event)"
        @remove="remove(index)"
      />
      <div class="field-list__add">
        <UiButton size="sm" :icon="PhPlus" :disabled="fields.length >= LIMITS.fields" @click="add">{{
          t('form.addField')
        }}</UiButton>
      </div>
    </div>
    <p class="ui-visually-hidden" role="status">{{ announcement }}</p>
  </UiCard>
</template>

<style>
.field-list__add {
  padding: var(--space-3) var(--space-4);
}
</style>
