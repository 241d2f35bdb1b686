import { showToast } from '@ui-kit';
import { toastFailure } from '../api/queries.ts';
import { t } from '../i18n.ts';

export const CLEAR_AFTER_SECONDS = 30;

/** Calls off the clearing of the last copy. */
let keepLastCopy: (() => void) | undefined;

/** For pages served over plain HTTP, which have no Clipboard API. */
function writeByCommand(text: string): boolean {
  function fill(event: ClipboardEvent): void {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  }
  document.addEventListener('copy', fill);
  const written = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  return written;
}

async function write(text: Promise<string>): Promise<void> {
  // Safari lets a page write only during the click or key press, so the write starts before the text is here.
  const blob = text.then((value) => new Blob([value], { type: 'text/plain' }));
  blob.catch(() => undefined);
  try {
    await navigator.clipboard.write([new ClipboardItem({ 'text/plain': blob })]);
  } catch {
    const value = await text;
    try {
      await navigator.clipboard.writeText(value);
    } catch {
      if (!writeByCommand(value)) throw new Error(t('values.copyRefused'));
    }
  }
}

export async function clipboardReadState(): Promise<PermissionState | undefined> {
  const query = navigator.permissions.query({ name: 'clipboard-read' as PermissionName });
  return query.then(({ state }) => state).catch(() => undefined);
}

/**
 * A page may write to the clipboard only while it has the focus. If it may also read, it clears when the person
 * comes back, and only its own value. It never clears late and blind: that could wipe a key copied elsewhere.
 */
function clearLater(value: string): void {
  const listeners = new AbortController();
  const { signal } = listeners;
  const sameText = (text: string): boolean => text.replaceAll('\r', '') === value.replaceAll('\r', '');

  async function clear(): Promise<void> {
    const mayRead = (await clipboardReadState()) === 'granted';
    if (mayRead && !document.hasFocus()) return addEventListener('focus', attempt, { once: true, signal });
    const ours = !mayRead || sameText(await navigator.clipboard.readText());
    if (ours && !signal.aborted) await navigator.clipboard.writeText('');
  }
  const attempt = (): void => void clear().catch(() => undefined);
  const timer = setTimeout(attempt, CLEAR_AFTER_SECONDS * 1000);

  keepLastCopy = () => {
    clearTimeout(timer);
    listeners.abort();
  };
  for (const type of ['copy', 'cut']) document.addEventListener(type, keepLastCopy, { signal });
}

/** Copies what `load` gives and says so. Call it straight from the click or key press. */
export function copy(
  name: string | (() => string),
  load: () => Promise<string>,
  { sensitive = true }: { sensitive?: boolean } = {},
): Promise<void> {
  const text = load();
  return toastFailure(
    write(text).then(async () => {
      const value = await text;
      keepLastCopy?.();
      if (sensitive) clearLater(value);
      showToast(t('values.copied', { name: typeof name === 'string' ? name : name() }));
    }),
  );
}
