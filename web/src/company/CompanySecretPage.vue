<script setup lang="ts">
import type { CompanySecret } from '@contract/company.ts';
import { UiAlert, UiCard, UiPageHeader, UiTabs } from '@ui-kit';
import { useGet } from '../api/queries.ts';
import { t } from '../i18n.ts';
import { expiryOf } from '../secrets/expiry.ts';
import ProtectionBadges from '../secrets/ProtectionBadges.vue';
import BackLink from '../shared/BackLink.vue';
import QueryState from '../shared/QueryState.vue';
import TimeText from '../shared/TimeText.vue';
import { useUrlTab } from '../shared/url-state.ts';
import ValueRow from '../values/ValueRow.vue';
import { openValue, pathOf } from './company-api.ts';
import CompanyActions from './CompanyActions.vue';
import CompanyAudit from './CompanyAudit.vue';

const TABS = ['details', 'activity'] as const;
const TIMES = {
  createdAt: 'keys.created_at',
  updatedAt: 'keys.updated_at',
  lastAccessedAt: 'company.lastAccessed',
  expiresAt: 'keys.expires_at',
} as const;

const { slug } = defineProps<{ slug: string }>();
const query = useGet<CompanySecret>(`${pathOf(slug)}/metadata`);
const tab = useUrlTab(TABS);

async function open(secret: CompanySecret, intent: 'view' | 'copy'): Promise<string> {
  const value = await openValue(secret, intent);
  void query.refetch();
  return value;
}
</script>

<template>
  <QueryState v-slot="{ data: secret }" :query>
    <div class="ui-stack">
      <UiPageHeader :title="secret.slug">
        <template #above><BackLink to="/company" :label="t('nav.company')" /></template>
        <template #below>
          <div class="ui-row tight">
            <ProtectionBadges
              :id="secret.id"
              :has-passphrase="secret.masterEncryption"
              :expires-at="secret.expiresAt"
            />
          </div>
        </template>
        <CompanyActions :secret />
      </UiPageHeader>
      <UiAlert v-if="expiryOf(secret.expiresAt) === 'expired'" tone="warning">{{
        t('secrets.expiredHint')
      }}</UiAlert>
      <UiTabs
        v-model="tab"
        :label="t('secrets.sections')"
        :tabs="TABS.map((value) => ({ value, label: t(`secrets.tabs.${value}`) }))"
      >
        <template #details>
          <div class="columns">
            <UiCard flush>
              <div class="rows">
                <ValueRow
                  :key="secret.updatedAt"
                  :name="t('company.value')"
                  :value="null"
                  :open="(intent) => open(secret, intent)"
                  :closed="expiryOf(secret.expiresAt) === 'expired'"
                />
              </div>
            </UiCard>
            <UiCard>
              <dl class="facts">
                <dt>{{ t('company.createdBy') }}</dt>
                <dd>{{ secret.createdBy?.name ?? secret.createdBy?.email ?? '—' }}</dd>
                <template v-for="(label, key) in TIMES" :key>
                  <dt>{{ t(label) }}</dt>
                  <dd><TimeText as="dateTime" :at="secret[key]" /></dd>
                </template>
              </dl>
            </UiCard>
          </div>
        </template>
        <template #activity><CompanyAudit :slug /></template>
      </UiTabs>
    </div>
  </QueryState>
</template>
