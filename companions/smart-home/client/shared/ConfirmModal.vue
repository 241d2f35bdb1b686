<script setup lang="ts">
import { UiConfirmDialog } from '../../../../ui-kit/index.ts';

defineProps<{ title: string; description: string; confirmLabel: string; danger?: boolean }>();
const emit = defineEmits<{ confirm: [] }>();
const open = defineModel<boolean>('open', { required: true });

function confirm(): void {
  open.value = false;
  emit('confirm');
}
</script>

<template>
  <UiConfirmDialog
    v-model:open="open"
    :title
    :description
    :confirm-label
    :danger
    cancel-label="Cancel"
    @confirm="confirm"
  />
</template>
