import { reactive } from 'vue';
import { showToast } from '../../../../ui-kit/index.ts';
import { messageOf } from '../api/errors.ts';
import { refresh, type Topic } from './queries.ts';

export interface Change {
  /** Names the change and its target, such as `reboot device 3`. */
  key: string;
  send: () => Promise<void>;
  refreshes: Topic[];
  /** The toast on success. */
  done: string;
  /** The start of the toast on failure, or a function that shows the failure in another way. */
  failed: string | ((error: unknown) => void);
  onDone?: () => void;
}

// Kept outside components, so a change still counts as under way after its page or dialog is reopened.
const underWay = reactive(new Set<string>());

export const isUnderWay = (key: string): boolean => underWay.has(key);

/** Sends a change unless the same one is under way, reports the outcome and reloads what it touched. */
export async function applyChange({ key, send, refreshes, done, failed, onDone }: Change): Promise<void> {
  if (underWay.has(key)) return;
  underWay.add(key);
  try {
    await send();
    onDone?.();
    showToast(done);
    await refresh(refreshes);
  } catch (error) {
    if (typeof failed === 'string') showToast(`${failed}. ${messageOf(error)}`, 'danger');
    else failed(error);
    // A change that timed out may still have happened. A scan is too slow to start on a guess.
    void refresh(refreshes.filter((topic) => topic !== 'scan'));
  } finally {
    underWay.delete(key);
  }
}
