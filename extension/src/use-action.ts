import { reactive } from 'vue';
import { messageOf } from './message-of.ts';

export interface Action {
  pending: boolean;
  error: string | undefined;
  /** Ignored while an earlier one runs, so a double press reveals or saves once. */
  run(work: () => Promise<void>): Promise<void>;
}

export function useAction(error?: string): Action {
  const action: Action = reactive({
    pending: false,
    error,
    async run(work: () => Promise<void>) {
      if (action.pending) return;
      Object.assign(action, { pending: true, error: undefined });
      await work().catch((thrown: unknown) => (action.error = messageOf(thrown)));
      action.pending = false;
    },
  });
  return action;
}
