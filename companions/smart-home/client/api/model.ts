/** What pages see. Every form of reply that the server is known to send ends up as one of these. */

/** A record's fields under their current names, for the key/value views. */
export type Fields = Record<string, unknown>;

/** The area id that stands for "in no area". */
export const NO_AREA = 0;

export interface Device {
  id: number;
  name: string;
  alias: string;
  description: string;
  type: string;
  ip: string;
  /** `active`, `lost`, or whatever else the server says; empty when it says nothing. */
  connection: string;
  areaId: number;
  fields: Fields;
}

export interface ScannedDevice {
  deviceId: string;
  name: string;
  type: string;
  status: string;
  ip: string;
  mac: string;
  wifiSignal: string;
  fields: Fields;
}

export interface Area {
  id: number;
  name: string;
  alias: string;
  type: string;
  parentId: number;
  fields: Fields;
}

export interface Script {
  id: number | undefined;
  alias: string;
  name: string;
  description: string;
  filename: string;
  path: string;
  author: string;
  enabled: boolean;
  icon: string;
  source: string;
  /** Undefined when the server does not tie this script to areas at all. */
  areaId: number | undefined;
}

export interface Scope {
  name: string;
  filename: string;
  path: string;
  enabled: boolean;
}

export interface AreaScripts {
  actions: Script[];
  regular: Script[];
}

export interface Reading {
  name: string;
  /** Formatted, with its unit. */
  value: string;
}

export type LiveState =
  | { kind: 'relay'; channels: { id: string; on: boolean }[] }
  | { kind: 'button'; channels: { id: string; indicator: string }[] }
  | { kind: 'sensor'; readings: Reading[] }
  | { kind: 'hatch'; state: string }
  | { kind: 'plain'; readings: Reading[] };

export type Placeable = 'device' | 'area' | 'action';
export type Switchable = 'action' | 'regular' | 'scope';
