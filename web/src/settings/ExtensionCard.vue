<script setup lang="ts">
import { EXTENSION_BROWSERS, extensionDownload, type ExtensionBrowser } from '@contract/extension.ts';
import { PhDownloadSimple } from '@phosphor-icons/vue';
import { UiAlert, UiButton, UiCard, UiRadioGroup } from '@ui-kit';
import { ref } from 'vue';
import { t } from '../i18n.ts';
import CodeBlock from '../shared/CodeBlock.vue';

const browser = ref<ExtensionBrowser>(navigator.userAgent.includes('Firefox/') ? 'firefox' : 'chromium');
const options = EXTENSION_BROWSERS.map((value) => ({ value, label: t(`extension.${value}.name`) }));
const address = location.origin;
</script>

<template>
  <UiCard :title="t('extension.title')" :description="t('extension.hint')">
    <div class="ui-stack">
      <UiRadioGroup v-model="browser" hide-label :label="t('extension.browser')" :options />
      <UiAlert v-if="browser === 'firefox'" tone="warning">{{ t('extension.unsigned') }}</UiAlert>
      <ol class="ui-stack tight extension-steps">
        <li>{{ t(`extension.${browser}.download`) }}</li>
        <li>{{ t(`extension.${browser}.load`) }}</li>
        <li>{{ t('extension.connect') }}</li>
      </ol>
      <CodeBlock :text="address" :name="t('extension.address')" />
      <div>
        <UiButton as="a" download :href="extensionDownload(browser)" :icon="PhDownloadSimple">
          {{ t('extension.download') }}
        </UiButton>
      </div>
    </div>
  </UiCard>
</template>

<style>
.extension-steps {
  margin: 0;
  padding-left: var(--space-5);
}
</style>
