import { PhDoor, PhHouseLine, PhSquaresFour, PhStairs, PhTree } from '@phosphor-icons/vue';
import type { Component } from 'vue';

const ICONS: [RegExp, Component][] = [
  [/room/i, PhDoor],
  [/floor|level/i, PhStairs],
  [/house|home|building/i, PhHouseLine],
  [/outdoor|garden|yard/i, PhTree],
];

export const areaIcon = (type: string): Component =>
  ICONS.find(([pattern]) => pattern.test(type))?.[1] ?? PhSquaresFour;
