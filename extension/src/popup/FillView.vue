<script setup lang="ts">
import type { Secret } from '@contract/secrets.ts';
import { PhGear } from '@phosphor-icons/vue';
import { UiAlert, UiButton, UiIconButton } from '@ui-kit';
import { ref, shallowRef } from 'vue';
import { fillLogin, type Choice, type Warning } from '../logins/fill-login.ts';
import { currentCode } from '../logins/open-values.ts';
import { useAction } from '../use-action.ts';
import ClosedFrames from './ClosedFrames.vue';
import FillWarning from './FillWarning.vue';
import LoginList from './LoginList.vue';
import PassphraseForm from './PassphraseForm.vue';
import { beginGenerating, beginSaving, type Saving } from './saving.ts';
import { shownOrigin, type Visit } from './visit.ts';

const { visit } = defineProps<{ visit: Visit }>();
const emit = defineEmits<{ save: [saving: Saving]; changed: []; settings: [] }>();
const action = useAction(visit.failure);
const query = ref('');
const warned = shallowRef<{ choice: Choice; warning: Warning }>();
const locked = shallowRef<{ secret: Secret; proceed: (passphrase: string) => Promise<void> }>();
const copied = ref<string>();

function unlocking(secret: Secret, proceed: (passphrase?: string) => Promise<void>): void {
  [copied.value, action.error] = [undefined, undefined];
  if (secret.has_passphrase) locked.value = { secret, proceed };
  else void action.run(proceed);
}

async function fill(choice: Choice): Promise<void> {
  if (!visit.tab) throw new Error('No extension can fill this page.');
  const warning = await fillLogin(visit.connection, visit.tab, choice);
  if (!warning) return window.close();
  [locked.value, warned.value] = [undefined, { choice, warning }];
}

function fillAnyway({ choice, warning }: NonNullable<typeof warned.value>): void {
  void action.run(() => fill({ ...choice, warnedOf: warning.origin }));
}

async function copyCode(secret: Secret, passphrase?: string): Promise<void> {
  const { code, expires_in } = await currentCode(visit.connection, { secret, passphrase, reason: 'Copied' });
  const verb = await navigator.clipboard.writeText(code).then(
    () => 'Copied',
    () => 'The code is',
  );
  [locked.value, copied.value] = [undefined, `${verb} ${code}. It lasts ${expires_in} s.`];
}

function back(): void {
  [warned.value, locked.value, action.error] = [undefined, undefined, undefined];
}

const begin = (start: typeof beginSaving): Promise<void> =>
  action.run(async () => emit('save', await start(visit)));
</script>

<template>
  <div class="ui-stack">
    <header class="ui-row">
      <h1 class="ui-grow origin">{{ visit.tab ? shownOrigin(visit.tab.origin) : 'gnexus-creds' }}</h1>
      <UiIconButton size="sm" label="Settings" :icon="PhGear" @click="emit('settings')" />
    </header>
    <UiAlert v-if="action.error" tone="danger">{{ action.error }}</UiAlert>
    <FillWarning
      v-if="warned"
      :key="warned.warning.origin"
      :visit
      :secret="warned.choice.secret"
      :warning="warned.warning"
      @accept="fillAnyway(warned)"
      @cancel="back"
    />
    <PassphraseForm
      v-else-if="locked"
      :title="locked.secret.title"
      :pending="action.pending"
      @submit="(passphrase) => action.run(async () => locked?.proceed(passphrase))"
      @cancel="back"
    />
    <template v-else>
      <UiAlert v-if="copied" tone="success">{{ copied }}</UiAlert>
      <LoginList
        v-model:query="query"
        :visit
        @fill="(choice) => unlocking(choice.secret, (passphrase) => fill({ ...choice, passphrase }))"
        @copy-code="(secret) => unlocking(secret, (passphrase) => copyCode(secret, passphrase))"
      />
      <ClosedFrames :origins="visit.survey.closedOrigins" @allowed="emit('changed')" />
      <div v-if="visit.tab" class="buttons">
        <UiButton @click="begin(beginSaving)">Save typed login</UiButton>
        <UiButton @click="begin(beginGenerating)">Generate password</UiButton>
      </div>
    </template>
  </div>
</template>
