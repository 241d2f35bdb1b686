import { nextTick, shallowRef, type Component } from 'vue';
import ConfirmModal from './ConfirmModal.vue';

interface Modal {
  id: number;
  component: Component;
  props: object;
  open: boolean;
}

type ModalComponent<Props> = Component & (new () => { $props: Props });

/** The open modals, lowest first. Each takes `v-model:open` and is made anew for every opening. */
export const modals = shallowRef<Modal[]>([]);
let lastId = 0;

export function openModal<Props>(component: ModalComponent<Props>, props: Omit<Props, 'open'>): void {
  modals.value = [...modals.value, { id: ++lastId, component, props, open: true }];
}

export async function setOpen(id: number, open: boolean): Promise<void> {
  modals.value = modals.value.map((modal) => (modal.id === id ? { ...modal, open } : modal));
  // A dialog gives the focus back only if it closes before it leaves the page.
  await nextTick();
  modals.value = modals.value.filter((modal) => modal.open);
}

export function closeAllModals(): void {
  modals.value = [];
}

export function askFirst(
  question: { title: string; description: string; confirmLabel: string; danger?: boolean },
  onConfirm: () => unknown,
): void {
  openModal(ConfirmModal, { ...question, onConfirm });
}
