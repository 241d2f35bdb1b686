import { onScopeDispose, shallowRef, watch, type ShallowRef } from 'vue';
import { sessionRefusals } from '../api/http.ts';

export const HIDE_AFTER_SECONDS = 30;

/** Holds something secret for a while. It goes when time is up, the tab is hidden or the session ends. */
export function useShown<Value>(seconds = HIDE_AFTER_SECONDS): ShallowRef<Value | undefined> {
  const shown = shallowRef<Value>();
  const hide = (): void => (shown.value = undefined);
  const hideIfAway = (): void => void (document.hidden && hide());

  watch(
    () => shown.value !== undefined,
    (visible, _before, onCleanup) => {
      if (!visible) return;
      const timer = setTimeout(hide, seconds * 1000);
      onCleanup(() => clearTimeout(timer));
    },
  );
  watch(sessionRefusals, hide);
  document.addEventListener('visibilitychange', hideIfAway);
  onScopeDispose(() => document.removeEventListener('visibilitychange', hideIfAway));
  return shown;
}
