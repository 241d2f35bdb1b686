import '../../ui-kit/base.css';
import '../../ui-kit/fonts.css';
import './app.css';
import { VueQueryPlugin } from '@tanstack/vue-query';
import { createApp } from 'vue';
import { queryClient } from './api/queries.ts';
import App from './App.vue';
import { i18n } from './i18n.ts';
import { router } from './router.ts';
import './settings/theme.ts';

createApp(App).use(i18n).use(router).use(VueQueryPlugin, { queryClient }).mount('#app');
