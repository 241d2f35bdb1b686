<script setup lang="ts">
import { LIMITS } from '@contract/limits.ts';
import type { Secret } from '@contract/secrets.ts';
import { UiButton, UiCheckbox } from '@ui-kit';
import { computed, ref } from 'vue';
import { toastFailure } from '../api/queries.ts';
import { t } from '../i18n.ts';
import { formatNames } from '../shared/format.ts';
import AccessDialog from './AccessDialog.vue';
import DeleteManyDialog from './DeleteManyDialog.vue';
import LabelsDialog from './LabelsDialog.vue';
import type { Selection } from './selection.ts';

const { selection, page } = defineProps<{
  selection: Selection;
  page: { items: Secret[]; total: number };
  archived: boolean;
}>();
const selected = computed(() => [...selection.secrets.values()]);
const count = computed(() => selection.secrets.size);
const wholePage = computed({
  get: () => page.items.every(({ id }) => selection.secrets.has(id)),
  set: (chosen) => page.items.forEach((secret) => selection.set(secret, chosen)),
});
const [settingAccess, labelling, deleting] = [ref(false), ref(false), ref(false)];
</script>

<template>
  <div
    :class="['selection-bar ui-row', { 'selection-bar--active': count }]"
    role="group"
    :aria-label="t('bulk.region')"
  >
    <UiCheckbox v-model="wholePage" :label="t('bulk.selectPage')" />
    <strong class="ui-small" aria-live="polite">{{ count ? t('bulk.selected', { count }) : '' }}</strong>
    <template v-if="count">
      <UiButton
        v-if="count < page.total && page.total <= LIMITS.bulkSecrets"
        size="sm"
        variant="ghost"
        @click="toastFailure(selection.selectAll())"
        >{{ t('bulk.selectAll', { count: page.total }) }}</UiButton
      >
      <UiButton size="sm" variant="ghost" @click="selection.secrets.clear()">{{ t('bulk.clear') }}</UiButton>
      <div class="ui-row tight selection-bar__actions">
        <UiButton size="sm" @click="settingAccess = true">{{ t('bulk.access') }}</UiButton>
        <UiButton size="sm" @click="labelling = true">{{ t('bulk.labels') }}</UiButton>
        <UiButton size="sm" @click="toastFailure(selection.change({ archived: !archived }))">{{
          t(archived ? 'secrets.unarchive' : 'secrets.archive')
        }}</UiButton>
        <UiButton size="sm" @click="deleting = true">{{ t('common.delete') }}</UiButton>
      </div>
    </template>
    <AccessDialog v-model:open="settingAccess" :secrets="selected" :change="selection.change" />
    <LabelsDialog v-model:open="labelling" :count :change="selection.change" />
    <DeleteManyDialog
      v-model:open="deleting"
      :count
      :title="t('bulk.deleteTitle', { count })"
      :description="t('bulk.deleteHint')"
      :action="selection.remove"
    >
      <p class="as-typed">{{ formatNames(selected.map(({ title }) => title)) }}</p>
    </DeleteManyDialog>
  </div>
</template>

<style>
.selection-bar {
  min-height: 2.75rem;
  margin-block: calc(-1 * var(--space-2));
  padding: var(--space-1) var(--space-4);
  border: 1px solid transparent;
  border-radius: var(--radius-lg);
}
.selection-bar--active {
  position: sticky;
  top: 4rem;
  z-index: 4;
  border-color: var(--color-border-strong);
  background: var(--color-surface);
}
.selection-bar__actions {
  margin-left: auto;
}
@media (width < 30rem) {
  .selection-bar__actions {
    margin-inline: calc(-1 * var(--space-3)) calc(-1 * var(--space-4));
  }
}
</style>
