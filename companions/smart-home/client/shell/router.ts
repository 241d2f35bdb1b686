import { PhCpu, PhHouseLine, PhLightning } from '@phosphor-icons/vue';
import { createRouter, createWebHashHistory } from 'vue-router';
import FavoritesPage from '../areas/FavoritesPage.vue';
import TreePage from '../areas/TreePage.vue';
import DevicesPage from '../devices/DevicesPage.vue';
import ScanningPage from '../devices/ScanningPage.vue';
import ActionsPage from '../scripts/ActionsPage.vue';
import RegularPage from '../scripts/RegularPage.vue';
import ScopesPage from '../scripts/ScopesPage.vue';
import { closeAllModals } from '../shared/modals.ts';
import NotFoundPage from './NotFoundPage.vue';

export const SECTIONS = [
  {
    label: 'Areas',
    icon: PhHouseLine,
    start: '/areas/favorites',
    pages: [
      { path: '/areas/favorites', label: 'Favorites', component: FavoritesPage },
      { path: '/areas/tree', label: 'Tree', component: TreePage },
    ],
  },
  {
    label: 'Devices',
    icon: PhCpu,
    start: '/devices',
    pages: [
      { path: '/devices', label: 'List', component: DevicesPage },
      { path: '/devices/scanning', label: 'Scanning', component: ScanningPage },
    ],
  },
  {
    label: 'Scripts',
    icon: PhLightning,
    start: '/scripts/actions',
    pages: [
      { path: '/scripts/actions', label: 'Actions', component: ActionsPage },
      { path: '/scripts/regular', label: 'Regular', component: RegularPage },
      { path: '/scripts/scopes', label: 'Scopes', component: ScopesPage },
    ],
  },
];

export const router = createRouter({
  history: createWebHashHistory(),
  scrollBehavior: () => ({ top: 0 }),
  routes: [
    { path: '/', redirect: '/areas/favorites' },
    ...SECTIONS.flatMap((section) =>
      section.pages.map(({ path, label, component }) => ({
        path,
        component,
        meta: { section: section.label, title: `${section.label}: ${label}` },
      })),
    ),
    { path: '/:unknown(.*)', component: NotFoundPage, meta: { title: 'Page not found' } },
  ],
});

router.afterEach(({ meta }) => {
  closeAllModals();
  document.title = `${String(meta.title)} · Smart home`;
});
