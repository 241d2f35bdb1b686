<script setup lang="ts">
import { generatePassword } from '@contract/generate-password.ts';
import { LIMITS } from '@contract/limits.ts';
import type { Secret } from '@contract/secrets.ts';
import { UiAlert, UiButton, UiCheckbox, UiInput, UiSelect } from '@ui-kit';
import { computed, ref, shallowRef } from 'vue';
import { vFocus } from '../focus.ts';
import { accountOf } from '../logins/account.ts';
import { fillsCurrent, saveLogin, storeThenFill } from '../logins/save-login.ts';
import { messageOf } from '../message-of.ts';
import { useAction } from '../use-action.ts';
import type { Saving } from './saving.ts';
import UpdateNotes from './UpdateNotes.vue';
import { pageOfSecret, shownOrigin, type Visit } from './visit.ts';

const USUAL_LENGTH = 20;
const LAST_TRIES = [
  { value: '', label: 'Choose…' },
  { value: 'accepted', label: 'Yes, that is the current one now' },
  { value: 'refused', label: 'No, the one before it still holds' },
] as const;

const { visit, saving } = defineProps<{ visit: Visit; saving: Saving }>();
defineEmits<{ back: [] }>();
const { tab, frame, signUp, generates, candidates, filings } = saving;
const longest = Math.min(signUp?.maxLength ?? Infinity, LIMITS.generatedMax);

const targetId = ref(saving.suggested?.id ?? '');
const title = ref(new URL(frame.origin).host.replace(/^www\./, ''));
const filedUnder = ref(filings?.[0]?.label ?? '');
const username = ref(saving.username);
const length = ref(String(Math.min(USUAL_LENGTH, longest)));
const symbols = ref(true);
const passphrase = ref('');
const lastTry = ref<(typeof LAST_TRIES)[number]['value']>('');
const outcome = shallowRef<{ saved: Secret; unfilled?: unknown }>();
const action = useAction();

const existing = computed(() => candidates.find(({ id }) => id === targetId.value));
const needsCurrent = computed(() => generates && existing.value && fillsCurrent(signUp, existing.value));
const versionBeforeLastTry = computed(() => {
  const { secretId, earlierVersionId } = visit.generated ?? {};
  const wasReplaced = secretId === targetId.value && earlierVersionId !== existing.value?.version_id;
  return generates && signUp?.changesPassword && wasReplaced ? earlierVersionId : undefined;
});
const cannotCreate = computed(() => !existing.value && filings?.length === 0);
const targets = [
  { value: '', label: 'A new login' },
  ...candidates.map((login) => ({
    value: login.id,
    label: `Update ${[login.title, accountOf(login).username?.value].filter(Boolean).join(' · ')}`,
  })),
];

async function save(): Promise<void> {
  const draft = {
    existing: existing.value,
    title: title.value,
    filing: filings?.find(({ label }) => label === filedUnder.value),
    username: username.value.trim(),
    password: generates
      ? generatePassword(Number(length.value), { digits: true, symbols: symbols.value }).value
      : saving.password,
    passphrase: passphrase.value,
    workingVersionId: lastTry.value === 'refused' ? versionBeforeLastTry.value : undefined,
  };
  outcome.value = generates
    ? await storeThenFill(visit.connection, saving, draft)
    : { saved: await saveLogin(visit.connection, frame.origin, draft) };
}

const close = (): void => window.close();
</script>

<template>
  <div class="ui-stack">
    <header>
      <h1>{{ generates ? 'Generate a password' : 'Save the typed login' }}</h1>
      <p class="ui-muted ui-small origin">For {{ shownOrigin(frame.origin) }}</p>
    </header>
    <UiAlert v-if="action.error" tone="danger">{{ action.error }}</UiAlert>
    <template v-if="outcome">
      <UiAlert
        id="outcome"
        :tone="outcome.unfilled ? 'warning' : 'success'"
        :title="`Saved in “${outcome.saved.title}”`"
      >
        <p v-if="outcome.unfilled">{{ messageOf(outcome.unfilled) }} Copy the password from the web app.</p>
        <p v-else-if="generates">The password is filled in. Now send the form.</p>
        <p v-if="existing && outcome.saved.version_id !== existing.version_id">
          The earlier version stays in its history.
        </p>
      </UiAlert>
      <div class="buttons">
        <UiButton as="a" target="_blank" :href="pageOfSecret(visit.connection, outcome.saved.id)">
          Open the login
        </UiButton>
        <UiButton v-focus variant="primary" aria-describedby="outcome" @click="close">Done</UiButton>
      </div>
    </template>
    <form v-else v-focus class="ui-stack" @submit.prevent="action.run(save)">
      <UiAlert v-if="frame.origin !== tab.origin" tone="warning" class="origin">
        The form is in a frame from {{ shownOrigin(frame.origin) }}. The login is for that site, not for
        {{ shownOrigin(tab.origin) }}.
      </UiAlert>
      <UiSelect v-if="candidates.length > 0" v-model="targetId" label="Save as" :options="targets" />
      <UpdateNotes v-if="existing" :login="existing" :frame :username="username.trim()" />
      <UiAlert v-else-if="cannotCreate" tone="warning">
        The extension’s token is limited to single secrets, so it can make no new login. Add this one in the
        web app.
      </UiAlert>
      <template v-else>
        <UiInput v-model="title" required label="Title" :maxlength="LIMITS.title" />
        <UiSelect
          v-if="filings"
          v-model="filedUnder"
          label="File under"
          :options="filings.map(({ label }) => ({ value: label, label }))"
        />
      </template>
      <p v-if="needsCurrent" class="ui-small">The page asks for the current password, and gets that too.</p>
      <UiSelect
        v-if="versionBeforeLastTry"
        v-model="lastTry"
        required
        label="Did the site accept the last generated password?"
        :options="LAST_TRIES"
      />
      <UiInput
        v-model="username"
        label="User name"
        autocomplete="off"
        spellcheck="false"
        :placeholder="existing ? 'As it is' : undefined"
      />
      <div v-if="generates" class="buttons password-rules">
        <UiInput
          v-model="length"
          required
          type="number"
          label="Length"
          :min="Math.min(LIMITS.generatedMin, longest)"
          :max="longest"
        />
        <UiCheckbox v-model="symbols" label="Symbols" />
      </div>
      <UiInput
        v-if="existing?.has_passphrase"
        v-model="passphrase"
        required
        type="password"
        autocomplete="off"
        label="Its passphrase"
      />
      <div class="buttons">
        <UiButton @click="$emit('back')">Back</UiButton>
        <UiButton type="submit" variant="primary" :disabled="cannotCreate" :loading="action.pending">
          {{ existing ? 'Update' : 'Save' }}{{ generates ? ' and fill' : '' }}
        </UiButton>
      </div>
    </form>
  </div>
</template>

<style>
.password-rules .ui-check {
  align-self: end;
  margin-bottom: var(--space-2);
}
</style>
