import type { HomeApi } from '../api/index.ts';
import type { Script, Switchable } from '../api/model.ts';
import { applyChange } from '../shared/changes.ts';

/** A script, or a scope, which goes by its name. */
export interface SwitchTarget {
  alias?: string;
  name: string;
  enabled: boolean;
}

/** A quick server answers between the two clicks of a double click, and the second must not count. */
export const isRepeatClick = (event: MouseEvent): boolean => event.detail > 1;

export const runKey = (script: Script): string => `run ${script.alias}`;

export function runAction(api: HomeApi, script: Script, onDone?: () => void): Promise<void> {
  return applyChange({
    key: runKey(script),
    send: () => api.runAction(script.alias),
    refreshes: ['scripts', 'live'],
    done: `Ran ${script.name}.`,
    failed: `Could not run ${script.name}`,
    onDone,
  });
}

export const switchKey = (kind: Switchable, { alias, name }: SwitchTarget): string =>
  `switch ${kind} ${alias ?? name}`;

export function switchOver(
  api: HomeApi,
  kind: Switchable,
  target: SwitchTarget,
  onDone?: () => void,
): Promise<void> {
  const verb = target.enabled ? 'disable' : 'enable';
  return applyChange({
    key: switchKey(kind, target),
    send: () => api.setEnabled(kind, target.alias ?? target.name, !target.enabled),
    refreshes: ['scripts'],
    done: `${target.name} is ${verb}d.`,
    failed: `Could not ${verb} ${target.name}`,
    onDone,
  });
}
