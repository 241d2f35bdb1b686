<script setup lang="ts">
import { UiButton, UiCard, UiInput } from '@ui-kit';
import { shallowRef } from 'vue';
import { vFocus } from '../focus.ts';
import { saveConnection, type Connection } from '../server/connection.ts';
import { beginLogin, waitForToken, type DeviceLogin } from '../server/device-flow.ts';
import { useAction } from '../use-action.ts';

const address = defineModel<string>({ required: true });
const emit = defineEmits<{ connected: [connection: Connection] }>();
const login = shallowRef<DeviceLogin>();
const action = useAction();
let waiting = new AbortController();

async function connect(): Promise<void> {
  waiting = new AbortController();
  try {
    login.value = await beginLogin(address.value);
    const connection = await waitForToken(login.value, waiting.signal);
    if (!connection) return;
    await saveConnection(connection);
    emit('connected', connection);
  } finally {
    login.value = undefined;
  }
}

function cancel(): void {
  waiting.abort();
  login.value = undefined;
}
</script>

<template>
  <UiCard
    v-if="login"
    title="Allow it in the web app"
    description="Check that the web app shows this same code."
  >
    <div class="ui-stack">
      <p class="ui-mono user-code" role="status">{{ login.user_code }}</p>
      <div class="ui-row">
        <UiButton as="a" variant="primary" target="_blank" :href="login.verification_uri_complete" v-focus>
          Open the web app
        </UiButton>
        <UiButton @click="cancel">Cancel</UiButton>
      </div>
      <p class="ui-muted ui-small">Keep this tab open until it says that you are connected.</p>
    </div>
  </UiCard>
  <UiCard
    v-else
    title="Connect to your server"
    description="The extension gets a token of its own, which you can revoke in the web app."
  >
    <form class="ui-stack" @submit.prevent="action.run(connect)">
      <UiInput
        v-model="address"
        v-focus
        required
        inputmode="url"
        spellcheck="false"
        label="Server address"
        hint="The address of the web app. Its Settings page shows it."
        :error="action.error"
      />
      <div><UiButton type="submit" variant="primary" :loading="action.pending">Connect</UiButton></div>
    </form>
  </UiCard>
</template>

<style>
.user-code.ui-mono {
  font-size: var(--text-2xl);
  letter-spacing: 0.08em;
}
</style>
