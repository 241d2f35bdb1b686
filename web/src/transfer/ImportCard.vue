<script setup lang="ts">
import type { ImportResult } from '@contract/transfer.ts';
import type { Progress } from '@importers/types.ts';
import { UiAlert, UiButton, UiCard, UiProgress } from '@ui-kit';
import { onScopeDispose, shallowReactive } from 'vue';
import { RouterLink } from 'vue-router';
import { request, v1 } from '../api/http.ts';
import { refreshAll, useAction } from '../api/queries.ts';
import { n, t } from '../i18n.ts';
import FileDrop from './FileDrop.vue';
import ImportPreview from './ImportPreview.vue';
import { JobError, runJob, type Converted, type Job } from './jobs.ts';
import UnlockFileForm from './UnlockFileForm.vue';

type Source = Omit<Extract<Job, { kind: 'convert' }>, 'kind'>;

interface Steps {
  source?: Source;
  needs?: 'password' | 'encoding';
  progress?: Progress;
  converted?: Converted;
  result?: ImportResult;
}

const steps = shallowReactive<Steps>({});
let reading = new AbortController();
onScopeDispose(() => reading.abort());

const read = useAction(async (source: Source) => {
  reading = new AbortController();
  Object.assign(steps, { source, progress: undefined, result: undefined });
  try {
    steps.converted = await runJob(
      { kind: 'convert', ...source },
      reading.signal,
      (progress) => (steps.progress = progress),
    );
  } catch (error) {
    const code = error instanceof JobError ? error.code : undefined;
    const firstAsk = code === 'password_needed' && !steps.needs;
    if (code === 'unknown_encoding') steps.needs = 'encoding';
    else steps.needs = code === 'password_needed' || code === 'wrong_password' ? 'password' : undefined;
    if (!firstAsk) throw error;
  }
});

// If a later part fails, a second try is safe: the server skips what it already has.
const upload = useAction(async (parts: Blob[]) => {
  const result = { created: 0, skipped: 0 };
  for (const body of parts) {
    const { created, skipped } = await request<ImportResult>('POST', v1`/import`, { body });
    result.created += created;
    result.skipped += skipped;
  }
  startOver();
  steps.result = result;
  await refreshAll();
});

function startOver(): void {
  reading.abort();
  Object.assign(steps, { source: undefined, needs: undefined, converted: undefined });
  read.error = upload.error = undefined;
}
</script>

<template>
  <UiCard :title="t('transfer.import')" :description="t('transfer.importHint')">
    <div class="ui-stack">
      <UiAlert v-if="steps.result" tone="success" :title="t('transfer.imported')">
        {{ t('transfer.result', { created: n(steps.result.created), skipped: n(steps.result.skipped) }) }}.
        {{ t('transfer.deleteFile') }}
        <template #actions
          ><UiButton :as="RouterLink" size="sm" to="/secrets">{{
            t('transfer.seeSecrets')
          }}</UiButton></template
        >
      </UiAlert>
      <FileDrop v-if="!steps.source" @choose="read.run({ file: $event })" />
      <template v-else>
        <div class="ui-row no-wrap">
          <div class="ui-grow">
            <h3 class="ui-truncate">{{ steps.source.file.name }}</h3>
            <p class="ui-muted ui-small" role="status">
              <template v-if="steps.converted"
                >{{ steps.converted.formatName }} ·
                {{ t('secrets.count', { count: steps.converted.preview.secrets.length }) }}</template
              >
              <template v-else-if="steps.needs === 'password'">{{ t('transfer.isEncrypted') }}</template>
            </p>
          </div>
          <UiButton size="sm" :disabled="upload.pending" @click="startOver">{{
            t('transfer.another')
          }}</UiButton>
        </div>
        <UiProgress
          v-if="read.pending"
          :label="t(`transfer.stages.${steps.progress?.stage ?? 'reading'}`)"
          :value="steps.progress?.total ? steps.progress.done / steps.progress.total : undefined"
        />
        <UiAlert v-if="read.error" tone="danger">{{ read.error }}</UiAlert>
        <template v-if="steps.converted">
          <ImportPreview :converted="steps.converted" />
          <UiAlert v-if="upload.error" tone="danger">{{ upload.error }}</UiAlert>
          <UiProgress v-if="upload.pending" :label="t('transfer.stages.saving')" />
          <div v-else-if="steps.converted.preview.secrets.length">
            <UiButton variant="primary" @click="upload.run(steps.converted.parts)">
              {{ t('transfer.importCount', { count: steps.converted.preview.secrets.length }) }}
            </UiButton>
          </div>
        </template>
        <UnlockFileForm
          v-else-if="steps.needs"
          :needs="steps.needs"
          @submit="read.run({ ...steps.source, ...$event })"
        />
      </template>
    </div>
  </UiCard>
</template>
