import { readonly, ref } from 'vue';
import { showToast } from '../../../../ui-kit/index.ts';
import { readFavorites, writeFavorites } from '../api/assumptions.ts';

const STORAGE_KEY = 'sh_fav_areas';

function stored(): number[] {
  try {
    return readFavorites(localStorage.getItem(STORAGE_KEY) ?? '');
  } catch {
    return [];
  }
}

const ids = ref(stored());
window.addEventListener('storage', () => (ids.value = stored()));

/** Ids of favorite areas, kept in this browser only and shared between its tabs. */
export const favorites = readonly(ids);

export function setFavorite(id: number, favorite: boolean): void {
  if (ids.value.includes(id) === favorite) return;
  ids.value = favorite ? [...ids.value, id] : ids.value.filter((other) => other !== id);
  try {
    localStorage.setItem(STORAGE_KEY, writeFavorites(ids.value));
  } catch {
    showToast('This browser refuses to store favorites. They last until the page is closed.', 'warning');
  }
}
