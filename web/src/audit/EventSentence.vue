<script setup lang="ts">
import type { User } from '@contract/account.ts';
import type { AuditEvent } from '@contract/audit.ts';
import { computed } from 'vue';
import { I18nT } from 'vue-i18n';
import { RouterLink } from 'vue-router';
import { t } from '../i18n.ts';
import { me } from '../session/session.ts';
import { formatNames } from '../shared/format.ts';
import { sentenceKey } from './describe-event.ts';

const { event, owner } = defineProps<{
  event: AuditEvent;
  /** Whose log it is, if another person's. */ owner?: User;
}>();

const actor = computed(() => {
  const { details, channel, actor_user_id: actorId, api_token_id: tokenId } = event;
  if (details.token_name) return details.token_name;
  if (channel === 'system') return t('audit.actors.system');
  if (tokenId || channel !== 'ui') return t('audit.actors.token');
  if (!actorId) return t('audit.actors.someone');
  if (actorId === me.value?.id) return t('audit.actors.you');
  return (actorId === owner?.id && (owner.display_name ?? owner.email)) || t('audit.actors.admin');
});
const title = computed(() => event.details.title ?? event.details.snapshot?.title ?? t('audit.aSecret'));
const linked = computed(() => event.secret_id && !owner && event.action !== 'secret.deleted');
</script>

<template>
  <I18nT class="event-sentence" tag="p" scope="global" :keypath="sentenceKey(event)">
    <template #actor
      ><strong>{{ actor }}</strong></template
    >
    <template #secret>
      <RouterLink v-if="linked" :to="`/secrets/${event.secret_id}`">{{ title }}</RouterLink>
      <strong v-else>{{ title }}</strong>
    </template>
    <template #fields>
      <code v-if="event.details.fields?.length">{{ formatNames(event.details.fields) }}</code>
      <template v-else>{{ t('audit.theValues') }}</template>
    </template>
    <template #token
      ><strong>{{ event.details.token?.name ?? t('audit.aToken') }}</strong></template
    >
    <template #action
      ><code>{{ event.action }}</code></template
    >
  </I18nT>
</template>

<style>
.event-sentence {
  overflow-wrap: anywhere;
}
.event-sentence strong {
  font-weight: var(--weight-medium);
}
</style>
