/** Every call that the client makes. Each either returns the model or throws an `ApiError`. */
import pLimit from 'p-limit';
import { ACTION_SWITCH_PATH, bodies, LIST_NAMES } from './assumptions.ts';
import { ApiError } from './errors.ts';
import { readLiveState } from './live-state.ts';
import type * as model from './model.ts';
import * as replies from './replies.ts';
import { send, TIMEOUTS_MS } from './transport.ts';

/** Browsers open six connections to a host. Two stay free for whatever the person does next. */
const LIVE_STATE_CONCURRENCY = 4;

const PLACEABLE_PATHS = { device: '/devices', area: '/areas', action: '/scripts' };
const SWITCH_PATHS = {
  action: ACTION_SWITCH_PATH,
  regular: '/scripts/regular/alias',
  scope: '/scripts/scopes/name',
};

export class HomeApi {
  private readonly liveStateSlot = pLimit(LIVE_STATE_CONCURRENCY);

  constructor(
    private readonly base: string,
    private readonly timeouts = TIMEOUTS_MS,
  ) {}

  async devices(signal?: AbortSignal): Promise<model.Device[]> {
    return replies.readDevices(await this.read('/devices/list', signal));
  }

  /** Waits for a free slot; the time-out starts only then. If cancelled while waiting, it is never sent. */
  async liveState(device: Pick<model.Device, 'id' | 'type'>, signal?: AbortSignal): Promise<model.LiveState> {
    const path = `/devices/id/${device.id}/status`;
    const reply = await this.liveStateSlot(() => this.read(path, signal, this.timeouts.liveState));
    return readLiveState(reply, device.type);
  }

  async scan(signal?: AbortSignal): Promise<model.ScannedDevice[]> {
    return replies.readScan(await this.read('/devices/scanning/all', signal, this.timeouts.scan));
  }

  setUpDevice(ip: string, form: { alias: string; name: string; description: string }): Promise<void> {
    return this.change('/devices/setup/new-device', { device_ip: ip, ...form });
  }

  editDevice(id: number, field: 'name' | 'alias' | 'description', value: string): Promise<void> {
    return this.change(`/devices/update-${field}`, bodies.editDevice(id, field, value));
  }

  rebootDevice(id: number): Promise<void> {
    return this.change(`/devices/id/${id}/reboot`);
  }

  resetupDevice(id: number): Promise<void> {
    return this.change('/devices/resetup', bodies.resetupDevice(id));
  }

  resetDevice(id: number): Promise<void> {
    return this.change('/devices/reset', bodies.resetDevice(id));
  }

  removeDevice(id: number): Promise<void> {
    return this.change(`/devices/id/${id}/remove`);
  }

  async areas(signal?: AbortSignal): Promise<model.Area[]> {
    return replies.readAreas(await this.read('/areas/list', signal));
  }

  async areaTypes(signal?: AbortSignal): Promise<string[]> {
    return replies.readAreaTypes(await this.read('/areas/types/list', signal));
  }

  async areaDevices(id: number, signal?: AbortSignal): Promise<model.Device[]> {
    return replies.readDevices(await this.read(`/areas/id/${id}/devices`, signal), LIST_NAMES.areaDevices);
  }

  async areaScripts(id: number, signal?: AbortSignal): Promise<model.AreaScripts> {
    return replies.readAreaScripts(await this.read(`/areas/id/${id}/scripts`, signal));
  }

  createArea(form: { type: string; alias: string; display_name: string }): Promise<void> {
    return this.change('/areas/new-area', form);
  }

  renameArea(id: number, name: string): Promise<void> {
    return this.change('/areas/update-display-name', { area_id: id, display_name: name });
  }

  setAreaAlias(id: number, alias: string): Promise<void> {
    return this.change('/areas/update-alias', bodies.areaAlias(id, alias));
  }

  rebootArea(id: number): Promise<void> {
    return this.change(`/areas/id/${id}/reboot_devices`);
  }

  removeArea(id: number): Promise<void> {
    return this.change(`/areas/id/${id}/remove`);
  }

  place(kind: model.Placeable, id: number, areaId: number): Promise<void> {
    const body =
      kind === 'area' ? { target_area_id: id, place_in_area_id: areaId } : bodies.place(kind, id, areaId);
    return this.change(`${PLACEABLE_PATHS[kind]}/place-in-area`, body);
  }

  unassign(kind: model.Placeable, id: number): Promise<void> {
    return this.change(`${PLACEABLE_PATHS[kind]}/id/${id}/unassign-from-area`);
  }

  async actions(signal?: AbortSignal): Promise<model.Script[]> {
    return replies.readActions(await this.read('/scripts/actions/list', signal));
  }

  async regularScripts(signal?: AbortSignal): Promise<model.Script[]> {
    return replies.readRegularScripts(await this.read('/scripts/regular/list', signal));
  }

  async scopes(signal?: AbortSignal): Promise<model.Scope[]> {
    return replies.readScopes(await this.read('/scripts/scopes/list', signal));
  }

  runAction(alias: string): Promise<void> {
    return this.change('/scripts/actions/run', bodies.runAction(alias));
  }

  async setEnabled(kind: model.Switchable, name: string, enabled: boolean): Promise<void> {
    // No encoding keeps a browser from reading these two as steps in the path.
    if (name === '.' || name === '..') throw new ApiError(`"${name}" cannot be used in a URL.`);
    await this.change(`${SWITCH_PATHS[kind]}/${encodeURIComponent(name)}/${enabled ? 'enable' : 'disable'}`);
  }

  private read(path: string, signal?: AbortSignal, timeoutMs = this.timeouts.read): Promise<model.Fields> {
    return send(this.base, { path, signal, timeoutMs });
  }

  /** Takes no signal: leaving a page must not cut a change short. */
  private async change(path: string, body?: model.Fields): Promise<void> {
    await send(this.base, { path, body, changesState: true, timeoutMs: this.timeouts.change });
  }
}
