<script setup lang="ts">
import { PhArrowsClockwise, PhCircleHalf, PhHouse, PhMoon, PhSun } from '@phosphor-icons/vue';
import { useIsFetching } from '@tanstack/vue-query';
import { computed } from 'vue';
import { RouterLink, useRoute } from 'vue-router';
import { createTheme, UiIconButton } from '../../../../ui-kit/index.ts';
import { queryClient } from '../shared/queries.ts';
import { SECTIONS } from './router.ts';

const THEMES = {
  system: { icon: PhCircleHalf, next: 'light' },
  light: { icon: PhSun, next: 'dark' },
  dark: { icon: PhMoon, next: 'system' },
} as const;

const route = useRoute();
const theme = createTheme('sh_theme');
const current = computed(() => SECTIONS.find(({ label }) => label === route.meta.section));
// Live state has its own marks, and a slow device must not keep this button busy.
const listsLoading = useIsFetching({ predicate: ({ queryKey }) => queryKey[0] !== 'live' });
</script>

<template>
  <header>
    <div class="bar">
      <RouterLink to="/" class="brand" aria-current-value="false">
        <span class="icon-plate"><PhHouse :size="18" weight="fill" aria-hidden="true" /></span>
        Smart home
      </RouterLink>
      <nav class="sections" aria-label="Sections">
        <RouterLink
          v-for="section in SECTIONS"
          :key="section.label"
          :to="section.start"
          :aria-current="section === current ? 'true' : 'false'"
        >
          <component :is="section.icon" :size="18" aria-hidden="true" />
          {{ section.label }}
        </RouterLink>
      </nav>
      <div class="ui-row">
        <UiIconButton
          :icon="PhArrowsClockwise"
          label="Refresh"
          :loading="listsLoading > 0"
          @click="queryClient.invalidateQueries()"
        />
        <UiIconButton
          :icon="THEMES[theme].icon"
          :label="`Theme: ${theme}`"
          @click="theme = THEMES[theme].next"
        />
      </div>
    </div>
    <nav v-if="current" class="pages" :aria-label="current.label">
      <RouterLink v-for="page in current.pages" :key="page.path" :to="page.path">{{ page.label }}</RouterLink>
    </nav>
  </header>
</template>

<style scoped>
header {
  position: sticky;
  top: 0;
  z-index: 20;
  border-bottom: 1px solid var(--color-border);
  background: var(--color-surface);
}
.bar,
.pages {
  display: flex;
  align-items: center;
  max-width: 76rem;
  margin-inline: auto;
  padding-inline: var(--space-4);
}
.bar {
  justify-content: space-between;
  gap: var(--space-1) var(--space-6);
  padding-block: var(--space-2);
}
a {
  display: flex;
  align-items: center;
  justify-content: center;
  gap: var(--space-2);
  min-height: var(--control-height);
  color: var(--color-text-muted);
  font-weight: var(--weight-medium);
  text-decoration: none;
}
a:hover,
.brand {
  color: var(--color-text);
}
.brand {
  font-size: var(--text-lg);
  font-weight: var(--weight-bold);
  --plate: 1.875rem;
  --tone: var(--color-on-accent);
  --tone-soft: var(--color-accent);
}
.sections {
  display: flex;
  flex: 1;
  gap: var(--space-1);
}
.sections a {
  padding-inline: var(--space-3);
  border-radius: var(--radius-md);
}
.sections [aria-current='true'] {
  background: var(--color-accent-soft);
  color: var(--color-accent);
}
.pages {
  gap: var(--space-5);
}
.pages a {
  min-width: 2rem;
}
.pages [aria-current='page'] {
  box-shadow: 0 2px 0 var(--color-accent);
  color: var(--color-text);
}

@media (width < 40rem) {
  .bar {
    flex-wrap: wrap;
    padding-bottom: 0;
  }
  .sections {
    flex-basis: 100%;
    order: 1;
  }
  .sections a {
    flex: 1;
    padding-inline: 0;
  }
}

@media (height < 30rem) {
  header {
    position: static;
  }
}
</style>
