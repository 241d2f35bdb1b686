import type { Secret } from '@contract/secrets.ts';
import { useRouter } from 'vue-router';
import { useHotkeys } from '../shared/hotkeys.ts';
import { copyField, userField } from '../values/fields.ts';

/**
 * Keys for a list whose rows each hold a link marked `data-secret`. They act on the row that has the focus.
 * Returns the list's handler for the arrow keys.
 */
export function useRowKeys(secrets: () => Secret[]): (event: KeyboardEvent) => void {
  const router = useRouter();
  const focusedLink = (): HTMLElement | null | undefined =>
    document.activeElement?.closest('tr, li')?.querySelector<HTMLElement>('[data-secret]');

  function move(step: number): void {
    const links = [...document.querySelectorAll<HTMLElement>('[data-secret]')];
    const index = links.findIndex((link) => link === focusedLink());
    links[Math.max(0, index + step)]?.focus();
  }

  const onFocused = (act: (secret: Secret) => unknown) => () => {
    const secret = secrets().find(({ id }) => id === focusedLink()?.dataset.secret);
    if (secret) act(secret);
  };

  useHotkeys({
    j: () => move(1),
    k: () => move(-1),
    c: onFocused((secret) => copyField(secret)),
    b: onFocused((secret) => copyField(secret, userField)),
    e: onFocused((secret) => router.push(`/secrets/${secret.id}/edit`)),
  });

  return (event) => {
    event.preventDefault();
    move(event.key === 'ArrowDown' ? 1 : -1);
  };
}
