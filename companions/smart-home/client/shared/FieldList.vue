<script setup lang="ts">
// A record as key/value rows. A slot named after a field draws that field's value.
import { computed } from 'vue';
import type { Fields } from '../api/model.ts';
import { asText } from '../api/values.ts';
import { fieldLabel, formatDate, formatSignal } from './format.ts';
import StatusBadge from './StatusBadge.vue';

const CODES = ['ip', 'mac', 'device_id', 'alias', 'filename', 'path'];
const BADGES = ['status', 'connection_status', 'state'];
const DATES = ['last_contact', 'create_at', 'update_at'];

const { fields, first = [] } = defineProps<{
  fields: Fields;
  /** Rows that lead the list, whether or not the record has them. */
  first?: string[];
}>();
const rows = computed(() =>
  [...new Set([...first, ...Object.keys(fields)])].map((name) => ({
    name,
    text: asText(fields[name], name),
  })),
);
</script>

<template>
  <dl>
    <div v-for="{ name, text } in rows" :key="name">
      <dt class="ui-muted ui-small">{{ fieldLabel(name) }}</dt>
      <dd>
        <slot v-if="Object.hasOwn($slots, name)" :name />
        <span v-else-if="!text" class="ui-muted">Not set</span>
        <code v-else-if="CODES.includes(name)">{{ text }}</code>
        <StatusBadge v-else-if="BADGES.includes(name)" :status="text" />
        <template v-else-if="DATES.includes(name)">{{ formatDate(text) }}</template>
        <template v-else>{{ name === 'wifi_signal' ? formatSignal(text) : text }}</template>
      </dd>
    </div>
  </dl>
</template>

<style scoped>
dl > div {
  display: grid;
  grid-template-columns: min(9rem, 34%) minmax(0, 1fr);
  align-items: center;
  gap: var(--space-3);
  min-height: 2rem;
  padding-block: 0.125rem;
}
dl > div + div {
  border-top: 1px solid var(--color-border);
}
</style>
