<script setup lang="ts">
import type { Binding } from '@contract/bindings.ts';
import type { Secret } from '@contract/secrets.ts';
import { HTTP_METHODS, INJECTIONS } from '@contract/vocabulary.ts';
import { UiCheckbox, UiInput, UiSelect } from '@ui-kit';
import { reactive, watch } from 'vue';
import { RequestError } from '../api/http.ts';
import { t } from '../i18n.ts';
import { updateMetadata } from '../secrets/update-secret.ts';
import { me } from '../session/session.ts';
import ActionDialog from '../shared/ActionDialog.vue';
import { mainField, userField } from '../values/fields.ts';

const { secret, binding } = defineProps<{
  secret: Secret;
  /** Absent when adding one. */ binding?: Binding;
}>();
const open = defineModel<boolean>('open', { required: true });

interface Form extends Record<'origin' | 'field' | 'name' | 'userField' | 'pathPrefix', string> {
  type: Binding['inject']['type'];
  methods: Record<string, boolean>;
  allowPrivate: boolean;
  problems: Record<string, string>;
}

function initialForm(): Form {
  const methods = binding ? (binding.methods ?? HTTP_METHODS) : ['GET'];
  return {
    origin: binding?.origin ?? '',
    field: binding?.field ?? mainField(secret)?.name ?? '',
    type: binding?.inject.type ?? 'bearer',
    name: binding?.inject.name ?? '',
    userField: (binding ? binding.inject.username_field : userField(secret)?.name) ?? '',
    pathPrefix: binding?.path_prefix ?? '',
    methods: Object.fromEntries(methods.map((method) => [method, true])),
    allowPrivate: binding?.allow_private ?? false,
    problems: {},
  };
}

const form = reactive(initialForm());
watch(open, () => Object.assign(form, initialForm()));

function bindingOf({
  origin,
  field,
  type,
  name,
  userField,
  pathPrefix,
  methods,
  allowPrivate,
}: Form): Binding {
  return {
    origin: origin.includes('://') ? origin : `https://${origin.trim()}`,
    field,
    inject: {
      type,
      name: type === 'header' || type === 'query' ? name : undefined,
      username_field: (type === 'basic' && userField) || undefined,
    },
    methods: HTTP_METHODS.filter((method) => methods[method]),
    path_prefix: pathPrefix.trim() || undefined,
    allow_private: allowPrivate || undefined,
  };
}

async function save(): Promise<void> {
  const edited = bindingOf(form);
  if (!edited.methods?.length) throw new Error(t('bindings.noMethod'));
  const found = secret.bindings.findIndex((other) => JSON.stringify(other) === JSON.stringify(binding));
  const index = found < 0 ? secret.bindings.length : found;
  form.problems = {};
  try {
    await updateMetadata(secret, { bindings: secret.bindings.toSpliced(index, 1, edited) });
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    form.problems = Object.fromEntries(
      error.problems.map(({ path, message }) => [path.replace(`bindings.${index}.`, ''), message]),
    );
    const shownInPlace = ['origin', 'inject.name', 'path_prefix'].some((path) => form.problems[path]);
    throw shownInPlace ? new Error(t('form.checkMarked')) : error;
  }
}
</script>

<template>
  <ActionDialog
    v-model:open="open"
    size="md"
    :title="t(binding ? 'bindings.edit' : 'bindings.add')"
    :confirm-label="t('common.save')"
    :action="save"
  >
    <UiInput
      v-model="form.origin"
      mono
      required
      inputmode="url"
      autocapitalize="off"
      placeholder="https://api.example.com"
      :label="t('bindings.origin')"
      :hint="t('bindings.originHint')"
      :error="form.problems.origin"
    />
    <div class="ui-grid">
      <UiSelect
        v-model="form.field"
        :label="t('bindings.field')"
        :options="secret.fields.map(({ name }) => ({ value: name, label: name }))"
      />
      <UiSelect
        v-model="form.type"
        :label="t('bindings.sentAs')"
        :options="INJECTIONS.map((value) => ({ value, label: t(`bindings.types.${value}`) }))"
      />
    </div>
    <UiInput
      v-if="form.type === 'header' || form.type === 'query'"
      v-model="form.name"
      mono
      required
      :label="t(`bindings.names.${form.type}`)"
      :error="form.problems['inject.name']"
    />
    <UiSelect
      v-if="form.type === 'basic'"
      v-model="form.userField"
      :label="t('bindings.userField')"
      :options="[
        { value: '', label: t('common.none') },
        ...secret.fields.map(({ name }) => ({ value: name, label: name })),
      ]"
    />
    <UiInput
      v-model="form.pathPrefix"
      mono
      placeholder="/v1"
      :label="t('bindings.path')"
      :hint="t('bindings.pathHint')"
      :error="form.problems.path_prefix"
    />
    <fieldset>
      <legend>{{ t('bindings.methods') }}</legend>
      <div class="ui-grid binding-methods">
        <UiCheckbox
          v-for="method in HTTP_METHODS"
          :key="method"
          v-model="form.methods[method]"
          :label="method"
        />
      </div>
    </fieldset>
    <UiCheckbox
      v-model="form.allowPrivate"
      :disabled="!me?.features.private_bindings && !form.allowPrivate"
      :label="t('bindings.private')"
      :hint="t(me?.features.private_bindings ? 'bindings.privateHint' : 'bindings.privateOff')"
    />
  </ActionDialog>
</template>

<style>
.ui-grid.binding-methods {
  gap: var(--space-2);
  --column: 5.75rem;
}
</style>
