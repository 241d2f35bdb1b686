<script setup lang="ts">
import { UiDialog } from '@ui-kit';
import { t } from '../i18n.ts';
import { MOD } from '../shared/hotkeys.ts';

const open = defineModel<boolean>('open', { required: true });

const GROUPS = {
  anywhere: { search: ['/', `${MOD} K`], create: ['N'], help: ['?'] },
  search: { move: ['↑', '↓'], open: ['Enter'], copy: [`${MOD} C`], copyUser: [`${MOD} B`] },
  secret: { row: ['J', 'K'], copy: ['C'], copyUser: ['B'], reveal: ['R'], edit: ['E'] },
  form: { save: [`${MOD} Enter`], reorder: ['Alt ↑', 'Alt ↓'] },
} as const;
type Shortcut = { [Group in keyof typeof GROUPS]: keyof (typeof GROUPS)[Group] }[keyof typeof GROUPS];
</script>

<template>
  <UiDialog v-model:open="open" size="lg" :title="t('shortcuts.title')" :close-label="t('common.close')">
    <div class="ui-grid shortcuts">
      <section v-for="(shortcuts, group) in GROUPS" :key="group" class="ui-stack tight">
        <h3>{{ t(`shortcuts.groups.${group}`) }}</h3>
        <p v-for="(keys, name) in shortcuts" :key="name" class="ui-row">
          <span class="ui-grow ui-muted">{{ t(`shortcuts.${name as Shortcut}`) }}</span>
          <kbd v-for="key in keys" :key>{{ key }}</kbd>
        </p>
      </section>
    </div>
  </UiDialog>
</template>

<style>
.ui-grid.shortcuts {
  gap: var(--space-5) var(--space-6);
}
</style>
