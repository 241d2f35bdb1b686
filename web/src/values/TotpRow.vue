<script setup lang="ts">
import type { TotpCode } from '@contract/agents.ts';
import type { Secret } from '@contract/secrets.ts';
import { PhCopy, PhEye, PhEyeSlash } from '@phosphor-icons/vue';
import { UiIconButton } from '@ui-kit';
import { computed, ref, watch } from 'vue';
import { request, v1 } from '../api/http.ts';
import { toastFailure } from '../api/queries.ts';
import { t } from '../i18n.ts';
import { copy } from './clipboard.ts';
import { remembered, withPassphrase } from './passphrases.ts';
import { useShown } from './shown.ts';

// Each code is an event in the audit log, so they stop coming after a while.
const FOLLOW_SECONDS = 90;

const { secret, field } = defineProps<{ secret: Secret; field: string; closed?: boolean }>();
const shown = useShown<TotpCode>(FOLLOW_SECONDS);
const secondsLeft = ref(0);
const name = computed(() => t('values.codeOf', { name: field }));

function fetchCode(): Promise<TotpCode> {
  return withPassphrase(secret, secret.has_passphrase, (passphrase) =>
    request('POST', v1`/secrets/${secret.id}/totp`, { body: { field, passphrase } }),
  );
}

async function toggle(): Promise<void> {
  shown.value = shown.value ? undefined : await fetchCode();
}

async function renew(): Promise<void> {
  let next: TotpCode | undefined;
  try {
    if (!secret.has_passphrase || remembered.has(secret.id)) next = await fetchCode();
  } finally {
    if (shown.value) shown.value = next;
  }
}

watch(shown, (code, _before, onCleanup) => {
  if (!code) return;
  const endsAt = Date.now() + code.expires_in * 1000;
  secondsLeft.value = code.expires_in;
  const timer = setInterval(() => {
    secondsLeft.value = Math.max(0, Math.round((endsAt - Date.now()) / 1000));
    if (secondsLeft.value > 0) return;
    clearInterval(timer);
    void toastFailure(renew());
  }, 1000);
  onCleanup(() => clearInterval(timer));
});
</script>

<template>
  <div role="group" :aria-label="name">
    <div class="ui-grow">
      <p class="ui-muted ui-small">{{ name }}</p>
      <p v-if="shown" class="ui-row">
        <span class="totp-code" aria-live="polite">{{ shown.code }}</span>
        <span class="totp-dial" :style="{ '--left': secondsLeft / shown.period }" />
        <span class="ui-muted ui-small" role="timer">{{
          t('values.secondsLeft', { seconds: secondsLeft })
        }}</span>
      </p>
      <p v-else class="totp-code ui-muted" role="img" :aria-label="t('values.hidden')">••••••</p>
    </div>
    <div class="ui-row no-wrap tight">
      <UiIconButton
        :icon="shown ? PhEyeSlash : PhEye"
        :label="t(shown ? 'values.hide' : 'values.reveal', { name })"
        :disabled="closed"
        @click="toastFailure(toggle())"
      />
      <UiIconButton
        :icon="PhCopy"
        :label="t('values.copy', { name })"
        :disabled="closed"
        @click="copy(name, async () => (shown ?? (await fetchCode())).code)"
      />
    </div>
  </div>
</template>

<style>
.totp-code {
  font-family: var(--font-mono);
  letter-spacing: 0.08em;
}
.totp-dial {
  width: 0.875rem;
  height: 0.875rem;
  border-radius: 50%;
  background: conic-gradient(var(--color-accent) calc(var(--left) * 1turn), var(--color-border) 0);
}
</style>
