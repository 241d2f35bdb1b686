<script setup lang="ts">
import type { Secret } from '@contract/secrets.ts';
import { UiPageHeader } from '@ui-kit';
import { ref, shallowRef, watch } from 'vue';
import { hasCode, request, v1 } from '../api/http.ts';
import { useGet } from '../api/queries.ts';
import { t } from '../i18n.ts';
import BackLink from '../shared/BackLink.vue';
import QueryState from '../shared/QueryState.vue';
import { changedKeys, draftOf, metadataOf, rebase, type Draft } from './draft.ts';
import { updateSecret } from './save-draft.ts';
import SecretForm from './SecretForm.vue';

const { id } = defineProps<{ id: string }>();
const query = useGet<Secret>(v1`/secrets/${id}`);

/** What the edits are made against. A refresh in the background never moves it: only a conflict does. */
const base = shallowRef<Secret>();
const draft = ref<Draft>();

watch(
  query.data,
  (secret) => {
    if (!secret || base.value) return;
    base.value = secret;
    draft.value = draftOf(secret);
  },
  { immediate: true },
);

function describeConflict(before: Secret, latest: Secret): string {
  const keys = changedKeys(metadataOf(before), metadataOf(latest));
  const changed = latest.version_id === before.version_id ? keys : [...keys, 'fields' as const];
  return t('form.conflict', {
    changed: changed.map((key) => t(`keys.${key}`)).join(', ') || t('form.otherSettings'),
  });
}

async function save(edited: Draft): Promise<string> {
  const before = base.value as Secret;
  try {
    await updateSecret(before, edited);
    return id;
  } catch (error) {
    if (!hasCode(error, 'revision_conflict')) throw error;
    base.value = await request<Secret>('GET', v1`/secrets/${id}`);
    draft.value = rebase(edited, before, base.value);
    throw new Error(describeConflict(before, base.value), { cause: error });
  }
}
</script>

<template>
  <QueryState :query keep>
    <div v-if="base && draft" class="ui-stack narrow">
      <UiPageHeader :title="t('form.editTitle')">
        <template #above><BackLink :to="`/secrets/${id}`" :label="base.title" /></template>
      </UiPageHeader>
      <SecretForm v-model="draft" :secret="base" :save :cancel-to="`/secrets/${id}`" />
    </div>
  </QueryState>
</template>
