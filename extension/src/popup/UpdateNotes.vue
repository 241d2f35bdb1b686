<script setup lang="ts">
import { isExpired } from '@contract/expiry.ts';
import type { Login } from '@contract/logins.ts';
import { UiAlert } from '@ui-kit';
import { computed } from 'vue';
import { accountOf, hasOtherUsername } from '../logins/account.ts';
import { judge } from '../logins/judge.ts';
import type { Frame } from '../tab/survey.ts';
import { shownOrigin } from './visit.ts';

const { login, frame, username } = defineProps<{ login: Login; frame: Frame; username: string }>();
const savedFor = computed(() => {
  const origins = login.urls.flatMap(({ confirmed, origin }) => (confirmed ? shownOrigin(origin) : []));
  return judge(login.urls, frame) === 'exact' ? undefined : [...new Set(origins)].slice(0, 3).join(', ');
});
const renames = computed(() => hasOtherUsername(login, username));
const labels = computed(() => [login.category, ...login.tags].filter(Boolean).join(', '));
</script>

<template>
  <UiAlert v-if="login.allow_mcp || savedFor || renames || isExpired(login)" tone="warning" class="origin">
    <p v-if="renames">
      This replaces the account of <bdi>{{ accountOf(login).username?.value }}</bdi>. For a second account,
      save a new login.
    </p>
    <p v-if="isExpired(login)">
      This login has expired. It fills nothing until you change its date in the web app.
    </p>
    <p v-if="login.allow_mcp">This login is open to agents. They may get the password that you save in it.</p>
    <p v-if="savedFor">Same domain, but another address: this login is saved for {{ savedFor }}.</p>
  </UiAlert>
  <p v-if="labels" class="ui-muted ui-small ui-truncate">Filed under {{ labels }}</p>
</template>
