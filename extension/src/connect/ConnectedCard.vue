<script setup lang="ts">
import type { Me } from '@contract/account.ts';
import { UiAlert, UiButton, UiCard } from '@ui-kit';
import { ref, shallowRef } from 'vue';
import { messageOf } from '../message-of.ts';
import { forgetConnection, type Connection } from '../server/connection.ts';
import { revokeToken } from '../server/device-flow.ts';
import { failedWith, request } from '../server/request.ts';
import { useAction } from '../use-action.ts';
import { onShown } from './on-shown.ts';

const { connection } = defineProps<{ connection: Connection }>();
const emit = defineEmits<{ ended: [warning: string | undefined] }>();
const me = shallowRef<Me>();
const problem = shallowRef<unknown>();
const keys = ref<Record<string, string | undefined>>({});
const action = useAction();

async function disconnect(): Promise<void> {
  const warning = await revokeToken(connection).then(
    () => undefined,
    (error: unknown) => `${messageOf(error)} The token is gone from here. Revoke it under API tokens too.`,
  );
  await forgetConnection();
  await chrome.storage.session.clear();
  emit('ended', warning);
}

onShown(async () => {
  const commands = await chrome.commands.getAll();
  keys.value = Object.fromEntries(commands.map(({ name, shortcut }) => [name, shortcut]));
  try {
    [me.value, problem.value] = [await request<Me>(connection, 'GET', '/me'), undefined];
  } catch (error) {
    [me.value, problem.value] = [undefined, error];
  }
});
</script>

<template>
  <UiCard :title="problem ? 'The connection does not work' : 'Connected'" :description="connection.url">
    <template #actions>
      <UiButton :loading="action.pending" @click="action.run(disconnect)">
        {{ failedWith(problem, 'unauthorized') ? 'Connect again' : 'Disconnect' }}
      </UiButton>
    </template>
    <div class="ui-stack">
      <UiAlert v-if="problem || action.error" tone="danger">{{ action.error ?? messageOf(problem) }}</UiAlert>
      <UiAlert v-if="me && !me.scopes.includes('read')" tone="warning">
        Its token may not find secrets, so it lists no logins. Disconnect, and allow that when you connect
        again.
      </UiAlert>
      <p v-if="me" role="status">
        It reaches the vault of <bdi>{{ me.display_name ?? me.email ?? 'the owner' }}</bdi> with the token
        “<bdi>{{ me.token?.name }}</bdi
        >”. <template v-if="me.limited_to">That token is limited to some secrets.</template>
      </p>
      <p>
        <kbd>{{ keys.fill || 'No key' }}</kbd> fills the login for the page, and then its next step.
      </p>
      <p>
        <kbd>{{ keys._execute_action || 'No key' }}</kbd> opens the list, as the toolbar button does.
      </p>
      <p class="ui-muted ui-small">
        Pin the button in the browser’s extensions menu. Change the keys in its settings for extension
        shortcuts. Turn off the browser’s own offer to save passwords, or it will keep asking.
      </p>
    </div>
  </UiCard>
</template>
