<script setup lang="ts">
import { showToast, UiButton, UiCard, UiInput, UiPageHeader, UiRadioGroup } from '@ui-kit';
import { ref, watch } from 'vue';
import { request, v1 } from '../api/http.ts';
import { refreshAll } from '../api/queries.ts';
import { t } from '../i18n.ts';
import ChannelsCard from '../notices/ChannelsCard.vue';
import PairingCard from '../passkeys/PairingCard.vue';
import PasskeysCard from '../passkeys/PasskeysCard.vue';
import ProofCard from '../passkeys/ProofCard.vue';
import { me } from '../session/session.ts';
import ActionDialog from '../shared/ActionDialog.vue';
import { locale } from '../shared/format.ts';
import { forgetPassphrases } from '../values/passphrases.ts';
import ClipboardCard from './ClipboardCard.vue';
import ExtensionCard from './ExtensionCard.vue';
import ProfileFacts from './ProfileFacts.vue';
import SessionList from './SessionList.vue';
import { theme } from './theme.ts';

const THEMES = ['system', 'light', 'dark'] as const;
const deleting = ref(false);
const typed = ref('');
watch(deleting, () => (typed.value = ''));

async function deleteData(): Promise<void> {
  await request('DELETE', v1`/account-data`);
  forgetPassphrases();
  showToast(t('settings.deleted'));
  await refreshAll();
}
</script>

<template>
  <div v-if="me" class="ui-stack narrow">
    <UiPageHeader :title="t('nav.settings')" />
    <UiCard :title="t('settings.profile')">
      <ProfileFacts :user="me" :company="me.company?.name">
        <dt>{{ t('keys.locale') }}</dt>
        <dd>{{ locale }}</dd>
      </ProfileFacts>
    </UiCard>
    <UiCard :title="t('settings.theme')">
      <UiRadioGroup
        v-model="theme"
        hide-label
        :label="t('settings.theme')"
        :options="THEMES.map((value) => ({ value, label: t(`settings.themes.${value}`) }))"
      />
    </UiCard>
    <ChannelsCard />
    <ExtensionCard />
    <ClipboardCard />
    <PasskeysCard />
    <ProofCard />
    <PairingCard />
    <SessionList />
    <UiCard :title="t('settings.deleteTitle')" :description="t('settings.deleteHint')">
      <template #actions>
        <UiButton variant="danger" @click="deleting = true">{{ t('settings.delete') }}</UiButton>
      </template>
    </UiCard>
    <ActionDialog
      v-model:open="deleting"
      danger
      :title="t('settings.deleteQuestion')"
      :description="t('settings.deleteWarning')"
      :confirm-label="t('settings.deleteConfirm')"
      :disabled="typed.trim().toLowerCase() !== t('settings.deleteWord')"
      :action="deleteData"
    >
      <UiInput
        v-model="typed"
        autocomplete="off"
        autocapitalize="off"
        :label="t('settings.typeToConfirm', { word: t('settings.deleteWord') })"
      />
    </ActionDialog>
  </div>
</template>
