<script setup lang="ts">
import type { Secret } from '@contract/secrets.ts';
import { PhBrowser, PhRobot, PhTerminalWindow } from '@phosphor-icons/vue';
import { t } from '../i18n.ts';

defineProps<{ secret: Secret }>();
const ICONS = { allow_ui: PhBrowser, allow_rest_api: PhTerminalWindow, allow_mcp: PhRobot };
</script>

<template>
  <span class="access-flags">
    <span
      v-for="(icon, flag) in ICONS"
      :key="flag"
      role="img"
      :data-on="secret[flag]"
      :title="t(secret[flag] ? 'secrets.flagOn' : 'secrets.flagOff', { name: t(`keys.${flag}`) })"
    >
      <component :is="icon" :size="17" :weight="secret[flag] ? 'duotone' : 'light'" aria-hidden="true" />
    </span>
  </span>
</template>

<style>
.access-flags,
.access-flags > span {
  display: inline-flex;
  gap: var(--space-1);
  vertical-align: middle;
}
.access-flags [data-on='true'] {
  color: var(--color-accent);
}
.access-flags [data-on='false'] {
  background: linear-gradient(45deg, transparent 47%, currentColor 47% 53%, transparent 53%);
  opacity: 0.3;
}
</style>
