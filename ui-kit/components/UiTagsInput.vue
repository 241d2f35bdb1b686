<script setup lang="ts">
import { PhX } from '@phosphor-icons/vue';
import { computed, nextTick } from 'vue';
import type { FieldProps } from '../types.ts';
import UiCombobox from './UiCombobox.vue';

const { suggestions = [] } = defineProps<
  FieldProps & { suggestions?: readonly string[]; placeholder?: string; removeLabel: (tag: string) => string }
>();
const tags = defineModel<string[]>({ required: true });
/** The text not yet made a tag, for an owner that fetches suggestions as it is typed. */
const typed = defineModel<string>('typed', { default: '' });
const unused = computed(() => suggestions.filter((tag) => !tags.value.includes(tag)));

async function add(texts: string[]): Promise<void> {
  const added = texts.map((text) => text.trim()).filter(Boolean);
  if (added.length > 0) tags.value = [...new Set([...tags.value, ...added])];
  await nextTick();
  typed.value = '';
}

const addTyped = (): Promise<void> => add(typed.value.split(','));

function onKeydown(event: KeyboardEvent): void {
  if (event.isComposing || event.defaultPrevented || event.ctrlKey || event.metaKey) return;
  if (event.key === ',' || (event.key === 'Enter' && typed.value)) {
    event.preventDefault();
    void addTyped();
  }
}
</script>

<template>
  <div class="ui-tags">
    <UiCombobox
      v-model="typed"
      :label
      :hint
      :error
      :hide-label
      :placeholder
      :suggestions="unused"
      @pick="add([$event])"
      @keydown="onKeydown"
      @blur="addTyped"
    />
    <ul v-if="tags.length" class="ui-list ui-row" :aria-label="label">
      <li v-for="tag in tags" :key="tag" class="ui-tags__tag">
        <span class="ui-truncate">{{ tag }}</span>
        <button
          type="button"
          :aria-label="removeLabel(tag)"
          @click="tags = tags.filter((kept) => kept !== tag)"
        >
          <PhX :size="12" aria-hidden="true" />
        </button>
      </li>
    </ul>
  </div>
</template>

<style>
.ui-tags {
  display: flex;
  flex-direction: column;
  gap: var(--space-2);
  min-width: 0;
}
.ui-tags__tag {
  display: flex;
  align-items: center;
  max-width: 100%;
  padding-left: var(--space-2);
  border-radius: var(--radius-sm);
  background: var(--color-sunken);
  font-size: var(--text-sm);
}
.ui-tags__tag button {
  display: grid;
  flex: none;
  place-items: center;
  width: 1.5rem;
  height: 1.5rem;
  padding: 0;
  border: 0;
  background: none;
  cursor: pointer;
}
</style>
