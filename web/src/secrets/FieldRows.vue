<script setup lang="ts">
import type { Secret, SecretVersion } from '@contract/secrets.ts';
import { computed } from 'vue';
import { t } from '../i18n.ts';
import { useHotkeys } from '../shared/hotkeys.ts';
import { holdsTotp, mainField, revealField } from '../values/fields.ts';
import TotpRow from '../values/TotpRow.vue';
import ValueRow from '../values/ValueRow.vue';
import { expiryOf } from './expiry.ts';

const { secret, version } = defineProps<{ secret: Secret; version?: SecretVersion }>();
const fields = computed(() => (version ?? secret).fields);
const closed = computed(() => !secret.allow_ui || expiryOf(secret.expires_at) === 'expired');

const rows = new Map<string | undefined, InstanceType<typeof ValueRow> | null>();
if (!version) useHotkeys({ r: () => rows.get(mainField(secret)?.name)?.toggle() });
</script>

<template>
  <div class="rows">
    <template v-for="field in fields" :key="`${version?.id ?? secret.version_id} ${field.name}`">
      <ValueRow
        :ref="(row) => rows.set(field.name, row as InstanceType<typeof ValueRow> | null)"
        :name="field.name"
        :value="field.value"
        :open="(intent) => revealField(secret, field.name, intent, version?.id)"
        :closed
      />
      <TotpRow v-if="!version && holdsTotp(field)" :secret :field="field.name" :closed />
    </template>
    <p v-if="fields.length === 0" class="ui-muted">{{ t('secrets.noFields') }}</p>
  </div>
</template>
