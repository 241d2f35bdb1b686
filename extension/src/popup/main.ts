import '../../../ui-kit/base.css';
import './popup.css';
import { createApp } from 'vue';
import { openVisit } from './visit.ts';
import PopupApp from './PopupApp.vue';

createApp(PopupApp, { opening: openVisit() }).mount('#app');
