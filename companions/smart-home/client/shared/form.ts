import { nextTick, onUnmounted, reactive, ref, useId, watch, type Ref } from 'vue';
import { showToast } from '../../../../ui-kit/index.ts';
import { ApiError, messageOf } from '../api/errors.ts';
import { applyChange, type Change } from './changes.ts';
import { fieldLabel } from './format.ts';

export const MAX_LENGTH = { line: 255, prose: 2000 };

interface Form<Name extends string> {
  /** For the form element, and for a submit button outside it. */
  id: string;
  values: Record<Name, string>;
  errors: Partial<Record<Name, string>>;
  /** What the server said about the last attempt. */
  alert: Ref<string>;
  submit: (change: (values: Record<Name, string>) => Omit<Change, 'failed'>) => Promise<void>;
}

/** A form that checks required fields itself and marks the ones that the server refuses. */
export function useForm<Name extends string>(
  initial: Record<Name, string>,
  required: NoInfer<Name>[],
): Form<Name> {
  const id = useId();
  const names = Object.keys(initial) as Name[];
  const values = reactive({ ...initial }) as Record<Name, string>;
  const errors = reactive({}) as Partial<Record<Name, string>>;
  const alert = ref('');
  let closed = false;
  onUnmounted(() => (closed = true));
  for (const name of names) {
    watch(
      () => values[name],
      () => (errors[name] = undefined),
    );
  }

  async function mark(faulty: string[], reason: (name: Name) => string): Promise<void> {
    for (const name of names) errors[name] = faulty.includes(name) ? reason(name) : undefined;
    await nextTick();
    document.getElementById(id)?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus();
  }

  function failed(error: unknown): void {
    if (closed) return showToast(messageOf(error), 'danger');
    alert.value = messageOf(error);
    void mark(error instanceof ApiError ? error.failedFields : [], () => 'The server did not accept this.');
  }

  const submit: Form<Name>['submit'] = async (change) => {
    const trimmed = { ...values };
    for (const name of names) trimmed[name] = values[name].trim();
    const empty = required.filter((name) => !trimmed[name]);
    alert.value = '';
    void mark(empty, (name) => `${fieldLabel(name)} is required.`);
    if (empty.length === 0) await applyChange({ ...change(trimmed), failed });
  };
  return { id, values, errors, alert, submit };
}
