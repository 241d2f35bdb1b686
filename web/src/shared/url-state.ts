import { computed, onScopeDispose, ref, watch, type Ref, type WritableComputedRef } from 'vue';
import { useRoute, useRouter } from 'vue-router';

const TYPING_PAUSE_MS = 150;

/** A query parameter as a ref. Anything outside `allowed` reads as empty, and a change goes back to page 1. */
export function useUrlParam(name: string, allowed?: readonly string[]): WritableComputedRef<string> {
  const route = useRoute();
  const router = useRouter();
  return computed({
    get() {
      const value = route.query[name];
      return typeof value === 'string' && (!allowed || allowed.includes(value)) ? value : '';
    },
    set(value) {
      const query = { ...route.query, page: undefined, [name]: value || undefined };
      void router.push({ query, replace: name === 'q' });
    },
  });
}

/** The text of a search box, and the `q` parameter that follows it once the typing pauses. */
export function useUrlSearch(): { typed: Ref<string>; q: Readonly<Ref<string>> } {
  const q = useUrlParam('q');
  const typed = ref(q.value);
  let timer: number | undefined;
  let sent = q.value;
  watch(typed, (text) => {
    clearTimeout(timer);
    if (text !== q.value) timer = window.setTimeout(() => (q.value = sent = text), TYPING_PAUSE_MS);
  });
  watch(q, (text) => {
    if (text !== sent) typed.value = sent = text;
  });
  onScopeDispose(() => clearTimeout(timer));
  return { typed, q };
}

/** The open tab, the first by default. Each tab starts with no filters. */
export function useUrlTab<Tab extends string>(tabs: readonly [Tab, ...Tab[]]): WritableComputedRef<Tab> {
  const route = useRoute();
  const router = useRouter();
  return computed({
    get: () => tabs.find((tab) => tab === route.query.tab) ?? tabs[0],
    set: (tab) => void router.replace({ query: tab === tabs[0] ? {} : { tab } }),
  });
}
