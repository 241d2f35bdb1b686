<script setup lang="ts">
import { UiAlert, UiButton, UiCombobox, UiDialog, UiInput } from '../../../../ui-kit/index.ts';
import { isUnderWay } from '../shared/changes.ts';
import { MAX_LENGTH, useForm } from '../shared/form.ts';
import { useApi, useLoad } from '../shared/queries.ts';

const KEY = 'create area';

const open = defineModel<boolean>('open', { required: true });
const api = useApi();
const { data: types, isError } = useLoad(['areas', 'types'], (_, signal) => api.areaTypes(signal));
const { id, values, errors, alert, submit } = useForm({ type: '', alias: '', display_name: '' }, [
  'type',
  'alias',
  'display_name',
]);

const create = (): Promise<void> =>
  submit((form) => ({
    key: KEY,
    send: () => api.createArea(form),
    refreshes: ['areas'],
    done: `${form.display_name} was created.`,
    onDone: () => (open.value = false),
  }));
</script>

<template>
  <UiDialog v-model:open="open" title="Create area" persistent>
    <form :id class="ui-stack" novalidate @submit.prevent="create">
      <UiAlert v-if="alert" tone="danger">{{ alert }}</UiAlert>
      <UiCombobox
        v-model="values.type"
        label="Type"
        required
        :suggestions="types ?? []"
        :hint="
          isError
            ? 'The known types could not be loaded. Type one in.'
            : 'Pick a known type or enter a new one.'
        "
        :error="errors.type"
        :maxlength="MAX_LENGTH.line"
      />
      <UiInput
        v-model="values.display_name"
        label="Display name"
        required
        :error="errors.display_name"
        :maxlength="MAX_LENGTH.line"
      />
      <UiInput
        v-model="values.alias"
        label="Alias"
        hint="What scripts call it, such as office."
        required
        mono
        autocapitalize="off"
        spellcheck="false"
        :error="errors.alias"
        :maxlength="MAX_LENGTH.line"
      />
    </form>
    <template #footer>
      <UiButton @click="open = false">Cancel</UiButton>
      <UiButton type="submit" :form="id" variant="primary" :loading="isUnderWay(KEY)">Create</UiButton>
    </template>
  </UiDialog>
</template>
