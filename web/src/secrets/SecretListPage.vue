<script setup lang="ts">
import { EXPIRES_SOON_DAYS, LIMITS } from '@contract/limits.ts';
import type { Secret } from '@contract/secrets.ts';
import { ACCESS_FILTERS, SORT_KEYS, STATUSES } from '@contract/vocabulary.ts';
import { PhMagnifyingGlass, PhPlus } from '@phosphor-icons/vue';
import { UiButton, UiEmptyState, UiInput, UiPageHeader, UiSelect, type Option, type Sort } from '@ui-kit';
import { computed } from 'vue';
import { RouterLink } from 'vue-router';
import { v1, type Params } from '../api/http.ts';
import { useSelection } from '../bulk/selection.ts';
import SelectionBar from '../bulk/SelectionBar.vue';
import { t, type MessageKey } from '../i18n.ts';
import OtherMatches from '../search/OtherMatches.vue';
import { DAY } from '../shared/format.ts';
import PagedCard from '../shared/PagedCard.vue';
import { usePaged } from '../shared/paging.ts';
import { useUrlParam, useUrlSearch } from '../shared/url-state.ts';
import ImportBanner from '../transfer/ImportBanner.vue';
import FirstSteps from './FirstSteps.vue';
import { useLabels } from './labels.ts';
import { useRowKeys } from './row-keys.ts';
import SecretTable from './SecretTable.vue';

const VIEWS = ['expiring', 'archived'] as const;
const SORTS = SORT_KEYS.flatMap((key) => [key, `-${key}`] as const);
const soon = new Date(Date.now() + EXPIRES_SOON_DAYS * DAY).toISOString();

const { typed, q } = useUrlSearch();
const category = useUrlParam('category');
const tag = useUrlParam('tag');
const status = useUrlParam('status', STATUSES);
const view = useUrlParam('view', VIEWS);
const access = useUrlParam('access', ACCESS_FILTERS);
const importId = useUrlParam('import');
const sort = useUrlParam('sort', SORTS);
const categories = useLabels('categories');
const tags = useLabels('tags');

const filters = (): Params => ({
  q: q.value.trim(),
  category: category.value,
  tag: tag.value,
  status: status.value,
  archived: view.value === 'archived' || undefined,
  expires_before: view.value === 'expiring' ? soon : undefined,
  access: access.value,
  import_id: importId.value,
});
const paged = usePaged<Secret>(v1`/secrets`, () => ({ ...filters(), sort: sort.value }));
const selection = useSelection(filters);
const onArrow = useRowKeys(() => paged.contents().items);
const filtered = computed(() =>
  [q, category, tag, status, view, access, importId].some(({ value }) => value),
);

const order = computed<Sort | undefined>(() => {
  const text = sort.value || (q.value ? '' : '-updated_at');
  return text ? { key: text.replace('-', ''), descending: text.startsWith('-') } : undefined;
});

function sortBy(key: string): void {
  const descending = order.value?.key === key ? !order.value.descending : key.endsWith('_at');
  sort.value = descending ? `-${key}` : key;
}

const all = (label: MessageKey): Option => ({ value: '', label: t(label) });

/** The chosen name is offered even if no listed secret carries it, as in an old bookmark. */
function named(names: string[], chosen: string): Option[] {
  return [...new Set([...names, chosen])]
    .filter(Boolean)
    .sort((a, b) => a.localeCompare(b))
    .map((name) => ({ value: name, label: name }));
}
</script>

<template>
  <div class="ui-stack">
    <UiPageHeader
      :title="t('nav.secrets')"
      :description="paged.query.data.value && t('secrets.count', { count: paged.contents().total })"
    >
      <UiButton :as="RouterLink" to="/secrets/new" variant="primary" :icon="PhPlus">{{
        t('secrets.new')
      }}</UiButton>
    </UiPageHeader>
    <div class="filters secret-filters" role="search">
      <UiInput
        v-model="typed"
        type="search"
        hide-label
        :icon="PhMagnifyingGlass"
        :label="t('secrets.filter')"
        :placeholder="t('secrets.filter')"
        :maxlength="LIMITS.query"
        @keydown.down="onArrow"
      />
      <UiSelect
        v-model="category"
        hide-label
        :label="t('keys.category')"
        :options="[all('secrets.allCategories'), ...named(categories, category)]"
      />
      <UiSelect
        v-model="tag"
        hide-label
        :label="t('secrets.tag')"
        :options="[all('secrets.allTags'), ...named(tags, tag)]"
      />
      <UiSelect
        v-model="status"
        hide-label
        :label="t('keys.status')"
        :options="[
          all('secrets.anyStatus'),
          ...STATUSES.map((value) => ({ value, label: t(`secrets.status.${value}`) })),
        ]"
      />
      <UiSelect
        v-model="access"
        hide-label
        :label="t('secrets.access')"
        :options="[
          all('access.any'),
          ...ACCESS_FILTERS.map((value) => ({ value, label: t(`access.filters.${value}`) })),
        ]"
      />
      <UiSelect
        v-model="view"
        hide-label
        :label="t('secrets.show')"
        :options="[
          all('secrets.views.active'),
          ...VIEWS.map((value) => ({ value, label: t(`secrets.views.${value}`) })),
        ]"
      />
      <UiSelect
        v-model="sort"
        class="secret-filters__sort"
        hide-label
        :label="t('secrets.sort')"
        :options="[
          all('secrets.sorts.default'),
          ...SORTS.map((value) => ({ value, label: t(`secrets.sorts.${value}`) })),
        ]"
      />
    </div>
    <ImportBanner v-if="importId" :id="importId" />
    <OtherMatches v-if="view !== 'archived'" :q="q.trim()" />
    <SelectionBar
      v-if="paged.contents().items.length"
      :selection
      :page="paged.contents()"
      :archived="view === 'archived'"
    />
    <PagedCard :paged>
      <template #default="{ items }">
        <SecretTable
          :secrets="items"
          :sort="order"
          :selected="selection.secrets"
          @select="selection.set"
          @sort="sortBy"
          @keydown.up.down="onArrow"
        />
      </template>
      <template #empty>
        <UiEmptyState
          v-if="filtered"
          tone="neutral"
          :icon="PhMagnifyingGlass"
          :title="t('secrets.noMatch')"
          :description="t('secrets.noMatchHint')"
        >
          <UiButton :as="RouterLink" to="/secrets">{{ t('common.clearFilters') }}</UiButton>
        </UiEmptyState>
        <FirstSteps v-else />
      </template>
    </PagedCard>
  </div>
</template>

<style>
.secret-filters > :first-child {
  grid-column: span 2;
}
@media (width >= 74rem) {
  .filters.secret-filters {
    grid-template-columns: repeat(2, minmax(0, 3fr)) repeat(5, minmax(0, 4fr));
  }
  .ui-field.secret-filters__sort {
    display: none;
  }
}
</style>
