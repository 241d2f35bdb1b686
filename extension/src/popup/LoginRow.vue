<script setup lang="ts">
import { isExpired } from '@contract/expiry.ts';
import { urlsOf } from '@contract/login-urls.ts';
import type { Secret } from '@contract/secrets.ts';
import { PhArrowSquareOut, PhTimer } from '@phosphor-icons/vue';
import { UiBadge, UiIconButton, type Tone } from '@ui-kit';
import { computed } from 'vue';
import { accountOf } from '../logins/account.ts';
import type { Match } from '../logins/find-matches.ts';
import { domainOf, type Verdict } from '../logins/judge.ts';
import { pageOfSecret, shownOrigin, type Visit } from './visit.ts';

const MARKS: Record<Verdict, { text: string; tone: Tone } | undefined> = {
  exact: undefined,
  domain: { text: 'Same domain', tone: 'neutral' },
  unconfirmed: { text: 'Unconfirmed address', tone: 'warning' },
  elsewhere: undefined,
  insecure: { text: 'Not for HTTP', tone: 'danger' },
};

const { visit, secret, match } = defineProps<{ visit: Visit; secret: Secret; match: Match | undefined }>();
defineEmits<{ fill: []; copyCode: [] }>();
const account = computed(() => accountOf(secret));
const mark = computed(() => match && MARKS[match.verdict]);

/** The address that it was saved for, unless that is this very one. */
const savedFor = computed(() => {
  if (match?.verdict === 'exact') return undefined;
  const urls = urlsOf(secret);
  const domain = match && domainOf(new URL(match.origin).hostname);
  const url = urls.find(({ host }) => domainOf(host) === domain) ?? urls[0];
  return url ? shownOrigin(url.origin) : 'No address';
});
</script>

<template>
  <li class="login">
    <button type="button" class="login-fill" @click="$emit('fill')">
      <span class="ui-visually-hidden">Fill </span>
      <strong class="ui-truncate">{{ secret.title }}</strong>
      <span v-if="account.username?.value" class="ui-truncate ui-small ui-muted">
        {{ account.username.value }}
      </span>
      <span class="ui-row ui-small ui-muted login-marks">
        <UiBadge v-if="secret.id === visit.chosen?.id" tone="accent">Just used</UiBadge>
        <UiBadge v-if="secret.status === 'outdated'" tone="warning">Outdated</UiBadge>
        <UiBadge v-if="isExpired(secret)" tone="danger">Expired</UiBadge>
        <UiBadge v-if="mark" :tone="mark.tone">{{ mark.text }}</UiBadge>
        <span v-if="savedFor" class="origin">{{ savedFor }}</span>
        <span v-if="match && match.origin !== visit.tab?.origin" class="origin">
          Into a frame from {{ shownOrigin(match.origin) }}
        </span>
      </span>
    </button>
    <UiIconButton
      v-if="account.seed"
      size="sm"
      :icon="PhTimer"
      :label="`Copy the one-time code of ${secret.title}`"
      @click="$emit('copyCode')"
    />
    <UiIconButton
      as="a"
      size="sm"
      target="_blank"
      :href="pageOfSecret(visit.connection, secret.id)"
      :icon="PhArrowSquareOut"
      :label="`Open ${secret.title} in the web app`"
    />
  </li>
</template>

<style>
.login {
  display: flex;
  align-items: center;
  padding-right: var(--space-1);
  border-radius: var(--radius-md);
}

.login:hover {
  background: var(--color-sunken);
}

.login-fill {
  display: grid;
  flex: 1;
  min-width: 0;
  padding: var(--space-2) var(--space-3);
  border: 0;
  border-radius: inherit;
  outline-offset: -2px;
  background: none;
  text-align: start;
  cursor: pointer;
}

.login-marks {
  gap: 0 var(--space-2);
}
</style>
