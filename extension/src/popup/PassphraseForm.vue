<script setup lang="ts">
import { UiButton, UiInput } from '@ui-kit';
import { ref } from 'vue';
import { vFocus } from '../focus.ts';

defineProps<{ title: string; pending: boolean }>();
defineEmits<{ submit: [passphrase: string]; cancel: [] }>();
const passphrase = ref('');
</script>

<template>
  <form class="ui-stack" @submit.prevent="$emit('submit', passphrase)">
    <UiInput
      v-model="passphrase"
      v-focus
      required
      type="password"
      autocomplete="off"
      :label="`Passphrase of “${title}”`"
    />
    <div class="buttons">
      <UiButton @click="$emit('cancel')">Back</UiButton>
      <UiButton type="submit" variant="primary" :loading="pending">Continue</UiButton>
    </div>
  </form>
</template>
