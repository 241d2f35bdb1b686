import '../../../ui-kit/base.css';
import '../../../ui-kit/fonts.css';
import './shell/style.css';
import { VueQueryPlugin } from '@tanstack/vue-query';
import { createApp } from 'vue';
import { UiErrorState } from '../../../ui-kit/index.ts';
import { messageOf } from './api/errors.ts';
import { HomeApi } from './api/index.ts';
import { API, queryClient } from './shared/queries.ts';
import App from './shell/App.vue';
import { loadConfig } from './shell/config.ts';
import { router } from './shell/router.ts';

try {
  const { api, simulation } = await loadConfig();
  createApp(App, { simulation })
    .provide(API, new HomeApi(api))
    .use(VueQueryPlugin, { queryClient })
    .use(router)
    .mount('#app');
} catch (error) {
  createApp(UiErrorState, {
    title: 'The client cannot start',
    description: messageOf(error),
    retryLabel: 'Try again',
    onRetry: () => location.reload(),
  }).mount('#app');
}
