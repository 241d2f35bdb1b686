<script setup lang="ts">
import { computed } from 'vue';

const { text } = defineProps<{ text: string }>();
// Only a web address becomes a link: `javascript:` and `data:` stay text.
const isWebAddress = computed(() => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text));
</script>

<template>
  <a v-if="isWebAddress" :href="text" target="_blank" rel="noopener noreferrer">{{ text }}</a>
  <template v-else>{{ text }}</template>
</template>
