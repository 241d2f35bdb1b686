<script setup lang="ts">
import { describeClient } from '../shared/user-agent.ts';

defineProps<{ ip: string | null; userAgent: string | null }>();
</script>

<template>
  <p v-if="userAgent" class="ui-small ui-truncate" :title="userAgent">{{ describeClient(userAgent) }}</p>
  <p v-if="ip" class="ui-muted ui-small ui-truncate" :title="ip">{{ ip }}</p>
</template>
