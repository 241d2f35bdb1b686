<script setup lang="ts">
import type { Secret } from '@contract/secrets.ts';
import { PhWarning } from '@phosphor-icons/vue';
import { UiAlert, UiButton } from '@ui-kit';
import { ref } from 'vue';
import { vFocus } from '../focus.ts';
import type { Warning } from '../logins/fill-login.ts';
import type { Verdict } from '../logins/judge.ts';
import { pageOfSecret, type Visit } from './visit.ts';

/** Long enough that the second half of a double click does not accept the warning. */
const SETTLE_MS = 700;
const MOST_ADDRESSES = 3;

const OTHER_SITE = {
  title: 'This login is not for this site',
  advice: 'A look-alike site may be after your password. Go on only if you are sure of the address.',
};
const TEXTS: Partial<Record<Verdict, typeof OTHER_SITE>> = {
  domain: {
    title: 'The form is on another address of this domain',
    advice: 'Go on only if you trust that address as much.',
  },
  unconfirmed: {
    title: 'An agent or a script wrote this address',
    advice: 'You have not confirmed it. If the login belongs there, confirm the address in the web app.',
  },
  insecure: {
    title: 'This login is not filled over HTTP',
    advice:
      'Anyone on the network could read it. If the site has no HTTPS, set the login’s url to this http:// address in the web app.',
  },
};

const { visit, warning } = defineProps<{ visit: Visit; secret: Secret; warning: Warning }>();
defineEmits<{ accept: []; cancel: [] }>();
const { title, advice } = TEXTS[warning.verdict] ?? OTHER_SITE;
const isRefusal = warning.verdict === 'insecure';
const saved = [...new Set(warning.urls.filter((url) => url.confirmed).map((url) => url.origin))];
const settled = ref(false);
setTimeout(() => (settled.value = true), SETTLE_MS);
</script>

<template>
  <section class="ui-stack" role="alertdialog" :aria-label="title" aria-describedby="advice addresses">
    <UiAlert id="advice" :tone="isRefusal ? 'danger' : 'warning'" :icon="PhWarning" :title>
      {{ advice }}
      <template v-if="warning.overHttp && !isRefusal">This page is not encrypted.</template>
    </UiAlert>
    <dl id="addresses" class="origin">
      <dt class="ui-muted ui-small">
        {{ warning.origin === visit.tab?.origin ? 'The form is on' : 'The form is in a frame from' }}
      </dt>
      <dd class="ui-mono">{{ warning.origin }}</dd>
      <dt class="ui-muted ui-small">
        “<bdi>{{ secret.title }}</bdi
        >” is saved for
      </dt>
      <dd v-for="origin in saved.slice(0, MOST_ADDRESSES)" :key="origin" class="ui-mono">{{ origin }}</dd>
      <dd v-if="saved.length > MOST_ADDRESSES">and {{ saved.length - MOST_ADDRESSES }} more</dd>
      <dd v-if="saved.length === 0">No confirmed address</dd>
    </dl>
    <div class="buttons">
      <UiButton v-focus variant="primary" @click="$emit('cancel')">Do not fill</UiButton>
      <UiButton v-if="!isRefusal" variant="danger" :disabled="!settled" @click="$emit('accept')">
        Fill this once
      </UiButton>
    </div>
    <a target="_blank" :href="pageOfSecret(visit.connection, secret.id)">Open the login in the web app</a>
  </section>
</template>

<style>
#addresses dd + dt {
  margin-top: var(--space-2);
}
</style>
