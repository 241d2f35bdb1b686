<script setup lang="ts">
import { PhPlay } from '@phosphor-icons/vue';
import { computed, useId } from 'vue';
import { showToast, UiBadge, UiButton, UiSpinner } from '../../../../ui-kit/index.ts';
import type { Script } from '../api/model.ts';
import { isUnderWay } from '../shared/changes.ts';
import { openModal } from '../shared/modals.ts';
import { useApi } from '../shared/queries.ts';
import StatusBadge from '../shared/StatusBadge.vue';
import ActionModal from './ActionModal.vue';
import { isRepeatClick, runAction, runKey } from './script-changes.ts';
import ScriptIcon from './ScriptIcon.vue';

const { script } = defineProps<{ script: Script }>();
const api = useApi();
const descriptionId = useId();
const running = computed(() => isUnderWay(runKey(script)));

async function run(event: MouseEvent): Promise<void> {
  if (isRepeatClick(event)) return;
  if (script.enabled) await runAction(api, script);
  else showToast(`${script.name} is disabled. Enable it in its details.`, 'warning');
}
</script>

<template>
  <li :class="['tile', script.enabled ? 'enabled' : 'disabled ui-tone-neutral']">
    <button
      type="button"
      class="run with-icon"
      :aria-label="`Run ${script.name}`"
      :aria-describedby="descriptionId"
      :aria-disabled="!script.enabled"
      :aria-busy="running"
      @click="run"
    >
      <span class="icon-plate">
        <UiSpinner v-if="running" />
        <ScriptIcon v-else :icon="script.icon" />
      </span>
      <span class="ui-grow">
        <strong>{{ script.name }}</strong>
        <span :id="descriptionId" class="ui-muted ui-small">{{ script.description }}</span>
      </span>
      <PhPlay v-if="script.enabled" class="play" :size="16" weight="fill" aria-hidden="true" />
    </button>
    <div class="foot">
      <UiBadge v-if="running" tone="accent">Running…</UiBadge>
      <StatusBadge v-else :status="script.enabled ? 'enabled' : 'disabled'" />
      <UiButton
        size="sm"
        variant="ghost"
        :aria-label="`Details of ${script.name}`"
        @click="openModal(ActionModal, { script })"
      >
        Details
      </UiButton>
    </div>
  </li>
</template>

<style scoped>
li {
  display: flex;
  flex-direction: column;
  --plate: 2.75rem;
}
.disabled {
  border-style: dashed;
  border-color: var(--color-border-strong);
  background: none;
  box-shadow: none;
  color: var(--color-text-muted);
}
.run {
  flex: 1;
  align-items: start;
  padding: var(--space-4);
  border: 0;
  border-radius: var(--radius-lg) var(--radius-lg) 0 0;
  background: none;
  text-align: start;
  cursor: not-allowed;
  transition: background var(--transition);
}
.enabled .run {
  cursor: pointer;
}
@media (hover: hover) {
  .enabled .run:hover {
    background: var(--color-accent-soft);
  }
}
.icon-plate {
  font-size: var(--text-xl);
}
strong {
  display: block;
  font-size: var(--text-lg);
}
.play {
  margin-top: var(--space-1);
  color: var(--color-accent);
}
.foot {
  display: flex;
  align-items: center;
  justify-content: space-between;
  padding: var(--space-1) var(--space-2) var(--space-1) var(--space-4);
  border-top: 1px solid var(--color-border);
}
</style>
