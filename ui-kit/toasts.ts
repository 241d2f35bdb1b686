import { shallowRef } from 'vue';
import type { Tone } from './types.ts';

export interface Toast {
  id: number;
  message: string;
  tone: Tone;
}

const MOST_SHOWN = 3;
let lastId = 0;

export const toasts = shallowRef<Toast[]>([]);

export function dismissToast(id: number): void {
  toasts.value = toasts.value.filter((toast) => toast.id !== id);
}

/** Shows a message in `UiToasts`. Failures stay longer, and a repeated message replaces its twin. */
export function showToast(message: string, tone: Tone = 'success'): void {
  const id = ++lastId;
  const others = toasts.value.filter((toast) => toast.message !== message);
  toasts.value = [...others, { id, message, tone }].slice(-MOST_SHOWN);
  setTimeout(() => dismissToast(id), tone === 'danger' ? 10_000 : 4_000);
}
