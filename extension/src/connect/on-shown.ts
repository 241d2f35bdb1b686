import { onMounted, onUnmounted } from 'vue';

/** Now, and whenever the person comes back: the popup's button turns to this tab as it was left. */
export function onShown(refresh: () => Promise<void>): void {
  const refreshIfShown = (): void => void (document.hidden || refresh());
  document.addEventListener('visibilitychange', refreshIfShown);
  onMounted(refresh);
  onUnmounted(() => document.removeEventListener('visibilitychange', refreshIfShown));
}
