<script setup lang="ts">
import { LIMITS } from '@contract/limits.ts';
import { fieldCalled, USERNAME_NAMES } from '@contract/login-fields.ts';
import type { Page } from '@contract/primitives.ts';
import type { Secret } from '@contract/secrets.ts';
import { PhMagnifyingGlass } from '@phosphor-icons/vue';
import { UiCheckbox, UiInput } from '@ui-kit';
import { computed, ref } from 'vue';
import { v1, withParams } from '../api/http.ts';
import { useGet } from '../api/queries.ts';
import { t } from '../i18n.ts';

const chosen = defineModel<Secret[]>({ required: true });
const q = ref('');
const found = useGet<Page<Secret>>(() => withParams(v1`/secrets`, { q: q.value.trim(), limit: 5 }), {
  keepPrevious: true,
});
const isChosen = ({ id }: Secret): boolean => chosen.value.some((secret) => secret.id === id);

const listed = computed(() => {
  const matches = found.data.value?.items ?? [];
  return [...matches, ...chosen.value.filter(({ id }) => !matches.some((secret) => secret.id === id))];
});

/** Imported logins are often titled by their site alone. */
const labelOf = (secret: Secret): string =>
  [secret.title, fieldCalled(secret, ...USERNAME_NAMES)?.value, secret.category].filter(Boolean).join(' · ');

function toggle(secret: Secret, wanted: boolean): void {
  chosen.value = wanted ? [...chosen.value, secret] : chosen.value.filter(({ id }) => id !== secret.id);
}
</script>

<template>
  <div class="ui-stack tight">
    <UiInput
      v-model="q"
      type="search"
      :icon="PhMagnifyingGlass"
      :label="t('nav.secrets')"
      :maxlength="LIMITS.query"
      @keydown.enter.prevent
    />
    <UiCheckbox
      v-for="secret in listed"
      :key="secret.id"
      class="as-typed"
      :model-value="isChosen(secret)"
      :label="labelOf(secret)"
      @update:model-value="toggle(secret, $event)"
    />
  </div>
</template>
