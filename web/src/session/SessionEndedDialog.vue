<script setup lang="ts">
import { UiButton, UiDialog } from '@ui-kit';
import { onScopeDispose, ref, watch } from 'vue';
import { useRoute } from 'vue-router';
import { sessionRefusals } from '../api/http.ts';
import { refreshAll, toastFailure } from '../api/queries.ts';
import { t } from '../i18n.ts';
import { forgetPassphrases } from '../values/passphrases.ts';
import { loadMe, loginLocation, restartAt, unsavedWork } from './session.ts';
import SignInForm from './SignInForm.vue';

const route = useRoute();
const open = ref(false);

watch(sessionRefusals, (count) => {
  const refused = count > 0;
  const hasWork = unsavedWork.value || document.querySelector('dialog[open]') !== null;
  open.value = refused && hasWork;
  if (refused) forgetPassphrases();
  if (refused && !hasWork) restartAt(loginLocation(route.fullPath));
});

async function resume(): Promise<void> {
  if (await loadMe()) await refreshAll();
}

// The sign-in may have been renewed, or changed to another person's, in another tab.
const onFocus = (): void => void (sessionRefusals.value > 0 ? resume() : loadMe()).catch(() => undefined);
addEventListener('focus', onFocus);
onScopeDispose(() => removeEventListener('focus', onFocus));
</script>

<template>
  <UiDialog
    v-model:open="open"
    persistent
    size="sm"
    :title="t('login.endedTitle')"
    :description="t('login.endedHint')"
    :close-label="t('common.close')"
  >
    <SignInForm return-to="/" new-tab @signed-in="toastFailure(resume())" />
    <UiButton @click="toastFailure(resume())">{{ t('login.resume') }}</UiButton>
  </UiDialog>
</template>
