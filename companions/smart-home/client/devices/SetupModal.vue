<script setup lang="ts">
import { UiAlert, UiButton, UiDialog, UiInput, UiTextarea } from '../../../../ui-kit/index.ts';
import type { ScannedDevice } from '../api/model.ts';
import { isUnderWay } from '../shared/changes.ts';
import FieldList from '../shared/FieldList.vue';
import { MAX_LENGTH, useForm } from '../shared/form.ts';
import { useApi } from '../shared/queries.ts';

const { device } = defineProps<{ device: ScannedDevice }>();
const open = defineModel<boolean>('open', { required: true });
const api = useApi();
const key = `set up ${device.ip}`;
const { id, values, errors, alert, submit } = useForm({ alias: '', name: '', description: '' }, [
  'alias',
  'name',
]);

const setUp = (): Promise<void> =>
  submit((form) => ({
    key,
    send: () => api.setUpDevice(device.ip, form),
    refreshes: ['scan', 'devices'],
    done: `${form.name} is set up.`,
    onDone: () => (open.value = false),
  }));
</script>

<template>
  <UiDialog v-model:open="open" title="Set up device" size="lg" persistent>
    <UiAlert v-if="alert" tone="danger">{{ alert }}</UiAlert>
    <div class="ui-grid columns">
      <form :id class="ui-stack" novalidate @submit.prevent="setUp">
        <UiInput
          v-model="values.name"
          label="Name"
          required
          :error="errors.name"
          :maxlength="MAX_LENGTH.line"
        />
        <UiInput
          v-model="values.alias"
          label="Alias"
          hint="What scripts call it, such as kitchen_relay."
          required
          mono
          autocapitalize="off"
          spellcheck="false"
          :error="errors.alias"
          :maxlength="MAX_LENGTH.line"
        />
        <UiTextarea
          v-model="values.description"
          label="Description (optional)"
          :error="errors.description"
          :maxlength="MAX_LENGTH.prose"
        />
      </form>
      <FieldList :fields="device.fields" :first="['device_id', 'name', 'type', 'status']" />
    </div>
    <template #footer>
      <UiButton @click="open = false">Cancel</UiButton>
      <UiButton type="submit" :form="id" variant="primary" :loading="isUnderWay(key)">Set up</UiButton>
    </template>
  </UiDialog>
</template>

<style scoped>
.columns {
  gap: var(--space-5);
  --column: 17rem;
}
</style>
