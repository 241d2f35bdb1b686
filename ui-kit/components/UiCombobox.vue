<script setup lang="ts">
// Free text with suggestions. Nothing is picked unless the person picks it, so a new word is as easy as a known one.
import { computed, ref, useId, watch } from 'vue';
import type { FieldProps } from '../types.ts';
import UiInput from './UiInput.vue';

const MOST_SHOWN = 8;

defineOptions({ inheritAttrs: false });
const { suggestions } = defineProps<FieldProps & { suggestions: readonly string[] }>();
const emit = defineEmits<{ pick: [value: string] }>();
const model = defineModel<string>({ default: '' });
const listId = useId();
const wanted = ref(false);
const active = ref(-1);

const matches = computed(() => {
  const typed = model.value.trim().toLowerCase();
  return suggestions
    .filter((text) => text !== model.value && text.toLowerCase().includes(typed))
    .slice(0, MOST_SHOWN);
});
const open = computed(() => wanted.value && matches.value.length > 0);
watch([model, open], () => (active.value = -1), { flush: 'sync' });

function pick(value: string): void {
  model.value = value;
  wanted.value = false;
  emit('pick', value);
}

function onKeydown(event: KeyboardEvent): void {
  const chosen = matches.value[active.value];
  const count = matches.value.length;
  if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
    wanted.value = true;
    if (count === 0) return;
    active.value =
      (event.key === 'ArrowDown' ? active.value + 1 : Math.max(active.value, 0) + count - 1) % count;
  } else if (event.key === 'Enter' && chosen !== undefined) pick(chosen);
  else if (event.key === 'Escape' && open.value) wanted.value = false;
  else return;
  event.preventDefault();
  event.stopPropagation();
}
</script>

<template>
  <UiInput
    v-model="model"
    v-bind="$attrs"
    :label
    :hint
    :error
    :hide-label
    role="combobox"
    autocomplete="off"
    aria-autocomplete="list"
    :aria-expanded="open"
    :aria-controls="listId"
    :aria-activedescendant="active < 0 ? undefined : `${listId}-${active}`"
    @input="wanted = true"
    @click="wanted = true"
    @blur="wanted = false"
    @keydown.capture="onKeydown"
  >
    <template #after>
      <ul
        :id="listId"
        :hidden="!open"
        class="ui-list ui-popup ui-combobox"
        role="listbox"
        :aria-label="label"
      >
        <li
          v-for="(text, index) in matches"
          :id="`${listId}-${index}`"
          :key="text"
          class="ui-truncate"
          role="option"
          :aria-selected="index === active"
          @mousedown.prevent
          @click="pick(text)"
        >
          {{ text }}
        </li>
      </ul>
    </template>
  </UiInput>
</template>

<style>
.ui-combobox {
  position: absolute;
  inset: calc(100% + var(--space-1)) 0 auto;
}
.ui-combobox li {
  padding: 0.375rem var(--space-2);
  border-radius: var(--radius-sm);
  cursor: pointer;
}
.ui-combobox li:hover,
.ui-combobox li[aria-selected='true'] {
  background: var(--color-accent-soft);
}
</style>
