import { PhCpu, PhDoorOpen, PhPlugs, PhRadioButton, PhThermometer } from '@phosphor-icons/vue';
import type { Component } from 'vue';
import type { HomeApi } from '../api/index.ts';
import type { Device } from '../api/model.ts';
import { applyChange } from '../shared/changes.ts';
import { askFirst } from '../shared/modals.ts';

const ICONS = new Map<string, Component>([
  ['relay', PhPlugs],
  ['button', PhRadioButton],
  ['sensor', PhThermometer],
  ['hatch', PhDoorOpen],
]);

export const deviceIcon = (type: string): Component => ICONS.get(type.toLowerCase()) ?? PhCpu;

export const deviceLabel = (device: Device): string =>
  device.name || device.alias || `Device ID ${device.id}`;

export const rebootKey = (device: Device): string => `reboot device ${device.id}`;

export function askToReboot(api: HomeApi, device: Device): void {
  const name = deviceLabel(device);
  askFirst(
    {
      title: `Reboot ${name}?`,
      description: 'It will not respond while it restarts.',
      confirmLabel: 'Reboot',
    },
    () =>
      applyChange({
        key: rebootKey(device),
        send: () => api.rebootDevice(device.id),
        refreshes: ['devices'],
        done: `${name} is rebooting.`,
        failed: `Could not reboot ${name}`,
      }),
  );
}
