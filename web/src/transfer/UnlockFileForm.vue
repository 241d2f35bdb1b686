<script setup lang="ts">
// Asks for what a file turned out to need: its password and key file, or its text encoding.
import { UiButton, UiField, UiInput, UiSelect } from '@ui-kit';
import { onMounted, ref, shallowRef, useTemplateRef } from 'vue';
import { t } from '../i18n.ts';

const ENCODINGS = [
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'windows-1253',
  'windows-1254',
  'windows-1255',
  'windows-1256',
  'windows-1257',
  'koi8-r',
  'macintosh',
  'shift_jis',
  'gb18030',
  'big5',
  'euc-kr',
];

const { needs } = defineProps<{ needs: 'password' | 'encoding' }>();
const emit = defineEmits<{ submit: [answers: { password?: string; keyFile?: File; encoding?: string }] }>();
const password = ref('');
const keyFile = shallowRef<File>();
const encoding = ref('windows-1252');
const passwordInput = useTemplateRef('passwordInput');
onMounted(() => passwordInput.value?.focus());

function submit(): void {
  emit(
    'submit',
    needs === 'encoding'
      ? { encoding: encoding.value }
      : { password: password.value || undefined, keyFile: keyFile.value },
  );
}
</script>

<template>
  <form class="ui-stack" @submit.prevent="submit">
    <UiSelect
      v-if="needs === 'encoding'"
      v-model="encoding"
      :label="t('transfer.encoding')"
      :options="ENCODINGS.map((value) => ({ value, label: value }))"
    />
    <div v-else class="ui-grid">
      <UiInput
        ref="passwordInput"
        v-model="password"
        type="password"
        autocomplete="off"
        :label="t('transfer.password')"
      />
      <UiField v-slot="{ control }" :label="t('transfer.keyFile')" :hint="t('transfer.keyFileHint')">
        <input
          v-bind="control"
          type="file"
          @change="keyFile = ($event.target as HTMLInputElement).files?.[0]"
        />
      </UiField>
    </div>
    <div>
      <UiButton type="submit" variant="primary">{{ t('transfer.open') }}</UiButton>
    </div>
  </form>
</template>
