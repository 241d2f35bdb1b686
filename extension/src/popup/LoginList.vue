<script setup lang="ts">
import { LIMITS } from '@contract/limits.ts';
import type { Secret } from '@contract/secrets.ts';
import { PhMagnifyingGlass } from '@phosphor-icons/vue';
import { UiInput } from '@ui-kit';
import { computed, ref, useTemplateRef } from 'vue';
import { vFocus } from '../focus.ts';
import { filingsOf } from '../logins/filing.ts';
import type { Choice } from '../logins/fill-login.ts';
import LoginRow from './LoginRow.vue';
import { useSearch } from './use-search.ts';
import type { Visit } from './visit.ts';

const { visit } = defineProps<{ visit: Visit }>();
const query = defineModel<string>('query', { required: true });
const emit = defineEmits<{ fill: [choice: Choice]; copyCode: [secret: Secret] }>();
const root = useTemplateRef('root');
const search = useSearch(visit.connection, query);

const forPage = visit.matches
  .map(({ login }) => login)
  .sort((a, b) => Number(b.id === visit.chosen?.id) - Number(a.id === visit.chosen?.id));
const matches = new Map(visit.matches.map((match) => [match.login.id, match]));
const secrets = computed(() => search.found ?? forPage);

const isLimited = ref(false);
if (forPage.length === 0) {
  // Only a hint, so the list stands without it.
  filingsOf(visit.connection).then(
    (filings) => (isLimited.value = filings !== undefined),
    () => undefined,
  );
}

const note = computed(() => {
  if (search.found && !search.isComplete) return 'There are more. Add a word to narrow the search.';
  if (search.found)
    return search.found.length > 0 ? '' : 'No secret with a password or a code has these words.';
  if (!visit.tab) return 'No extension can fill this page. You can still search, and copy a code.';
  if (!visit.isComplete) return 'This site has more logins than are shown. Search for the others.';
  if (isLimited.value)
    return 'The extension’s token is limited to some secrets, and none has this site’s address.';
  return forPage.length > 0 ? '' : 'No login has this site’s address.';
});

const fill = (secret: Secret): void => emit('fill', { secret, listedFor: matches.get(secret.id)?.origin });

/** Not while the rows on show are those of earlier words. */
function fillFirst(event: KeyboardEvent): void {
  const [first] = secrets.value;
  if (first && !search.isStale && !event.isComposing) fill(first);
}

function moveFocus(step: number): void {
  const stops = [...(root.value?.querySelectorAll<HTMLElement>('input, .login-fill') ?? [])];
  const here = stops.findIndex((stop) => (stop.closest('li') ?? stop).contains(document.activeElement));
  // From the search box the first row is marked already, so Down goes to the second.
  const next = here === 0 && step === 1 ? Math.min(2, stops.length - 1) : here + step;
  stops.at(next % stops.length)?.focus();
}
</script>

<template>
  <div
    ref="root"
    class="ui-stack login-list"
    @keydown.down.prevent="moveFocus(1)"
    @keydown.up.prevent="moveFocus(-1)"
  >
    <UiInput
      v-model="query"
      v-focus
      hide-label
      type="search"
      autocomplete="off"
      spellcheck="false"
      label="Search all logins"
      placeholder="Search all logins"
      :maxlength="LIMITS.query"
      :icon="PhMagnifyingGlass"
      :error="search.error"
      @keydown.enter.prevent="fillFirst"
    />
    <ul v-if="secrets.length > 0" class="ui-list logins" aria-label="Logins">
      <LoginRow
        v-for="secret in secrets"
        :key="secret.id"
        :visit
        :secret
        :match="matches.get(secret.id)"
        @fill="fill(secret)"
        @copy-code="emit('copyCode', secret)"
      />
    </ul>
    <p :class="note ? 'ui-muted ui-small' : 'ui-visually-hidden'" role="status">
      {{ note || `${secrets.length} listed. Enter fills the first, ${secrets[0]?.title}.` }}
    </p>
  </div>
</template>

<style>
.login-list {
  flex: 1 0 9rem;
}

.logins {
  flex: 1 0 0;
  overflow-y: auto;
}

/* What Enter would fill. */
.ui-field:focus-within + .logins > :first-child {
  background: var(--color-accent-soft);
}
</style>
