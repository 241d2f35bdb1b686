<script setup lang="ts">
import type { CreatedToken } from '@contract/tokens.ts';
import { UiButton, UiDialog, UiTabs } from '@ui-kit';
import { ref } from 'vue';
import { t } from '../i18n.ts';
import { me } from '../session/session.ts';
import CodeBlock from '../shared/CodeBlock.vue';
import { setupFor, type Client } from './client-setup.ts';

const { created } = defineProps<{ created: CreatedToken }>();
const emit = defineEmits<{ close: [] }>();
const setup = setupFor(created, me.value?.public_url ?? location.origin);
const clients = Object.keys(setup) as Client[];
const client = ref(clients[0] ?? 'curl');
</script>

<template>
  <UiDialog
    open
    persistent
    size="lg"
    :title="t('tokens.createdTitle', created)"
    :description="t('tokens.createdHint')"
    @update:open="emit('close')"
  >
    <CodeBlock :name="t('tokens.token')" :text="created.token" sensitive />
    <UiTabs
      v-slot="{ value }"
      v-model="client"
      :label="t('tokens.setup')"
      :tabs="clients.map((value) => ({ value, label: t(`tokens.clients.${value}`) }))"
    >
      <div class="ui-stack tight">
        <p class="ui-muted ui-small">{{ t(`tokens.where.${value}`) }}</p>
        <CodeBlock :name="t('tokens.setup')" :text="setup[value] ?? ''" sensitive />
      </div>
    </UiTabs>
    <template #footer>
      <UiButton variant="primary" @click="emit('close')">{{ t('common.done') }}</UiButton>
    </template>
  </UiDialog>
</template>
