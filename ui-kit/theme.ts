import { ref, watchEffect, type Ref } from 'vue';

export type Theme = 'system' | 'light' | 'dark';

function storedTheme(storageKey: string): Theme {
  try {
    const stored = localStorage.getItem(storageKey);
    return stored === 'light' || stored === 'dark' ? stored : 'system';
  } catch {
    return 'system';
  }
}

/** The chosen theme, applied to the page and remembered in this browser. Call it once for an app. */
export function createTheme(storageKey: string): Ref<Theme> {
  const theme = ref(storedTheme(storageKey));
  watchEffect(() => {
    document.documentElement.dataset.theme = theme.value;
    try {
      if (theme.value === 'system') localStorage.removeItem(storageKey);
      else localStorage.setItem(storageKey, theme.value);
    } catch {
      // With storage blocked the choice lasts until the page is closed.
    }
  });
  return theme;
}
