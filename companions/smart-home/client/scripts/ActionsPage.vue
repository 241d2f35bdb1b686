<script setup lang="ts">
import { PhLightning } from '@phosphor-icons/vue';
import { UiEmptyState, UiPageHeader } from '../../../../ui-kit/index.ts';
import LoadedList from '../shared/LoadedList.vue';
import { useLoad } from '../shared/queries.ts';
import ActionCard from './ActionCard.vue';

const query = useLoad(['scripts', 'actions'], (api, signal) => api.actions(signal));
</script>

<template>
  <UiPageHeader title="Actions" description="Press a card to run its script." />
  <LoadedList :query what="the actions">
    <template #default="{ data }">
      <ul class="ui-list card-grid" aria-label="Actions">
        <ActionCard v-for="script in data" :key="script.alias" :script />
      </ul>
    </template>
    <template #empty>
      <UiEmptyState
        :icon="PhLightning"
        title="No actions yet"
        description="Actions are PHP scripts on the server."
      />
    </template>
  </LoadedList>
</template>
