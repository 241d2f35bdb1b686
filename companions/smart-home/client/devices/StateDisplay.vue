<script setup lang="ts">
import {
  PhCircle,
  PhDoor,
  PhDoorOpen,
  PhDrop,
  PhGauge,
  PhMicrophone,
  PhPersonSimpleWalk,
  PhPower,
  PhSun,
  PhThermometerSimple,
} from '@phosphor-icons/vue';
import type { Component } from 'vue';
import { UiBadge, type Tone } from '../../../../ui-kit/index.ts';
import type { LiveState } from '../api/model.ts';
import { capitalize, fieldLabel } from '../shared/format.ts';

const SENSOR_ICONS = new Map<string, Component>([
  ['temperature', PhThermometerSimple],
  ['humidity', PhDrop],
  ['pressure', PhGauge],
  ['light', PhSun],
  ['radar', PhPersonSimpleWalk],
  ['microphone', PhMicrophone],
]);
const INDICATOR_TONES = new Map<string, Tone>([
  ['enabled', 'success'],
  ['on', 'success'],
  ['waiting', 'warning'],
  ['warning', 'warning'],
  ['error', 'danger'],
]);

defineProps<{ state: LiveState }>();
</script>

<template>
  <UiBadge
    v-if="state.kind === 'hatch'"
    :tone="state.state === 'closed' ? 'neutral' : 'warning'"
    :icon="state.state === 'closed' ? PhDoor : PhDoorOpen"
  >
    {{ capitalize(state.state) }}
  </UiBadge>
  <span
    v-else-if="('channels' in state ? state.channels : state.readings).length === 0"
    class="ui-muted ui-small"
  >
    Nothing reported
  </span>
  <ul v-else-if="state.kind === 'relay'" class="ui-list">
    <li v-for="{ id, on } in state.channels" :key="id">
      <UiBadge :tone="on ? 'success' : 'neutral'" :icon="PhPower"
        >Ch {{ id }}: {{ on ? 'On' : 'Off' }}</UiBadge
      >
    </li>
  </ul>
  <ul v-else-if="state.kind === 'button'" class="ui-list">
    <li v-for="{ id, indicator } in state.channels" :key="id" class="key">
      <PhCircle
        :class="`ui-tone-${INDICATOR_TONES.get(indicator) ?? 'neutral'}`"
        :size="9"
        weight="fill"
        aria-hidden="true"
      />
      Key {{ id }}: {{ indicator }}
    </li>
  </ul>
  <ul v-else class="ui-list readings ui-small">
    <li v-for="{ name, value } in state.readings" :key="name" :title="fieldLabel(name)">
      <template v-if="state.kind === 'sensor' && SENSOR_ICONS.has(name)">
        <component :is="SENSOR_ICONS.get(name)" :size="16" aria-hidden="true" />
        <!-- A unit tells what a number is; a bare "yes" needs its name. -->
        <span :class="/\d \S/.test(value) ? 'ui-visually-hidden' : 'ui-muted'">{{ fieldLabel(name) }}: </span>
      </template>
      <span v-else class="ui-muted">{{ fieldLabel(name) }}: </span>
      {{ value }}
    </li>
  </ul>
</template>

<style scoped>
ul {
  display: flex;
  flex-wrap: wrap;
  gap: var(--space-1);
}
li {
  display: flex;
  align-items: center;
  gap: var(--space-1);
  max-width: 100%;
}
li > svg {
  color: var(--tone, var(--color-accent));
}
.key {
  padding: 0 var(--space-2);
  border: 1px solid var(--color-border);
  border-radius: var(--radius-sm);
  font-size: var(--text-xs);
  line-height: 1.7;
}
.readings {
  column-gap: var(--space-3);
  font-variant-numeric: tabular-nums;
}
</style>
