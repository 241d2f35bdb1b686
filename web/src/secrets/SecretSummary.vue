<script setup lang="ts">
import type { Secret } from '@contract/secrets.ts';
import { computed } from 'vue';
import { RouterLink } from 'vue-router';
import { userField } from '../values/fields.ts';
import ExpiryBadge from './ExpiryBadge.vue';

const { secret } = defineProps<{ secret: Secret; link?: boolean }>();
const initial = computed(() => /[\p{L}\p{N}]/u.exec(secret.title)?.[0].toUpperCase() ?? '·');
const subtitle = computed(() =>
  [secret.category, userField(secret)?.value ?? secret.purpose].filter(Boolean).join(' · '),
);
</script>

<template>
  <div class="secret-summary ui-grow">
    <span class="secret-summary__initial" aria-hidden="true">{{ initial }}</span>
    <div class="ui-grow">
      <RouterLink
        v-if="link"
        class="title-link ui-truncate"
        :to="`/secrets/${secret.id}`"
        :data-secret="secret.id"
      >
        {{ secret.title }}
      </RouterLink>
      <p v-else class="secret-summary__title ui-truncate">{{ secret.title }}</p>
      <p v-if="subtitle" class="ui-muted ui-small ui-truncate">{{ subtitle }}</p>
    </div>
    <ExpiryBadge :at="secret.expires_at" />
  </div>
</template>

<style>
.secret-summary {
  display: flex;
  align-items: center;
  gap: var(--space-3);
  min-height: 2.5rem;
}
.secret-summary__initial {
  display: grid;
  flex: none;
  place-items: center;
  width: 2rem;
  height: 2rem;
  border-radius: var(--radius-md);
  background: var(--color-accent-soft);
  color: var(--color-accent);
  font-weight: var(--weight-bold);
}
.secret-summary__title {
  font-weight: var(--weight-medium);
}
</style>
