import '../../../ui-kit/base.css';
import '../../../ui-kit/fonts.css';
import './popup.css';
import { createApp } from 'vue';
import { openVisit } from './visit.ts';
import PopupApp from './PopupApp.vue';

createApp(PopupApp, { opening: openVisit() }).mount('#app');
