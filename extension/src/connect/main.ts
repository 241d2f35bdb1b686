import '../../../ui-kit/base.css';
import { createApp } from 'vue';
import { loadConnection } from '../server/connection.ts';
import ConnectPage from './ConnectPage.vue';

createApp(ConnectPage, { saved: await loadConnection() }).mount('#app');
