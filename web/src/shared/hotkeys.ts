import { onScopeDispose } from 'vue';

const TAKES_TYPING = 'input:not([type=checkbox], [type=radio]), textarea, select, [role=menu]';

/** The key that was pressed. On a layout with no Latin letters, a letter goes by its place on the keyboard. */
export function keyOf(event: KeyboardEvent): string {
  const byPlace = /^[^\0-\x7f]$/.test(event.key) && /^Key(.)$/.exec(event.code)?.[1];
  const key = byPlace || event.key || '';
  const name = key.length === 1 ? key.toLowerCase() : key;
  if (event.altKey || ((event.ctrlKey || event.metaKey) && event.shiftKey)) return '';
  return event.ctrlKey || event.metaKey ? `mod+${name}` : name;
}

/** Page-wide shortcuts. None fires behind a dialog, and those without Ctrl or ⌘ not while typing. */
export function useHotkeys(handlers: Record<string, () => unknown>): void {
  function onKeydown(event: KeyboardEvent): void {
    const key = keyOf(event);
    const handler = handlers[key];
    if (!handler || event.defaultPrevented || document.querySelector('dialog[open]')) return;
    if (!key.startsWith('mod+') && (event.target as Element).closest(TAKES_TYPING)) return;
    event.preventDefault();
    handler();
  }
  addEventListener('keydown', onKeydown);
  onScopeDispose(() => removeEventListener('keydown', onKeydown));
}

export const MOD = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl';
