<script setup lang="ts">
import { PhCheck, PhPencilSimple, PhX } from '@phosphor-icons/vue';
import { nextTick, ref, useTemplateRef, watch } from 'vue';
import { UiIconButton, UiInput, UiSpinner, UiTextarea } from '../../../../ui-kit/index.ts';
import { applyChange, isUnderWay } from './changes.ts';
import { MAX_LENGTH } from './form.ts';
import type { Topic } from './queries.ts';

const props = defineProps<{
  label: string;
  value: string;
  /** Names the record, such as `device 3`. */
  owner: string;
  topic: Topic;
  save: (value: string) => Promise<void>;
  /** Free text: it may be empty or run over several lines. */
  prose?: boolean;
  mono?: boolean;
}>();

const noun = props.label.toLowerCase();
const key = `edit ${noun} of ${props.owner}`;
const root = useTemplateRef('root');
const shown = ref(props.value);
const draft = ref<string>();
const error = ref('');
watch(
  () => props.value,
  (value) => (shown.value = value),
);

async function setDraft(value: string | undefined): Promise<void> {
  draft.value = value;
  error.value = '';
  await nextTick();
  root.value?.querySelector<HTMLElement>('input, textarea, button')?.focus();
}

function start(): void {
  if (!isUnderWay(key)) void setDraft(shown.value);
}

async function submit(): Promise<void> {
  const value = draft.value?.trim() ?? '';
  if (!value && !props.prose) {
    error.value = `${props.label} is required.`;
    return;
  }
  void setDraft(undefined);
  const original = shown.value;
  if (value === original) return;
  shown.value = value;
  await applyChange({
    key,
    send: () =>
      props.save(value).catch((failure: unknown) => {
        shown.value = original;
        throw failure;
      }),
    refreshes: [props.topic],
    done: `${props.label} saved.`,
    failed: `Could not save the ${noun}`,
  });
}
</script>

<template>
  <div ref="root" class="ui-grow">
    <button
      v-if="draft === undefined"
      type="button"
      :aria-label="`Edit ${noun}: ${shown || 'Not set'}`"
      :aria-busy="isUnderWay(key)"
      class="value"
      @click="start"
    >
      <span :class="{ 'ui-mono': mono, 'ui-muted': !shown }">{{ shown || 'Not set' }}</span>
      <UiSpinner v-if="isUnderWay(key)" />
      <PhPencilSimple v-else class="ui-muted" :size="15" aria-hidden="true" />
    </button>
    <form v-else @submit.prevent="submit" @keydown.esc.prevent.stop="setDraft(undefined)">
      <UiTextarea
        v-if="prose"
        v-model="draft"
        class="control"
        :label
        hide-label
        :maxlength="MAX_LENGTH.prose"
      />
      <UiInput
        v-else
        v-model="draft"
        class="control"
        :label
        hide-label
        :error
        :mono
        :maxlength="MAX_LENGTH.line"
      />
      <UiIconButton type="submit" variant="primary" :icon="PhCheck" :label="`Save ${noun}`" />
      <UiIconButton :icon="PhX" label="Cancel editing" @click="setDraft(undefined)" />
    </form>
  </div>
</template>

<style scoped>
.value {
  display: inline-flex;
  align-items: center;
  gap: var(--space-2);
  min-height: var(--control-height-sm);
  margin-left: calc(-1 * var(--space-2));
  padding: 0 var(--space-2);
  border: 0;
  border-radius: var(--radius-sm);
  background: none;
  text-align: start;
  white-space: pre-line;
  cursor: pointer;
}
.value:hover {
  background: var(--color-sunken);
}
form {
  display: flex;
  flex-wrap: wrap;
  align-items: start;
  gap: var(--space-1);
  padding-block: var(--space-1);
}
.control {
  flex: 1 1 10rem;
}
</style>
