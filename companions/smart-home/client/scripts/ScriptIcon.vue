<script setup lang="ts">
// The server's icon may be a piece of HTML. It only ever selects one of these, or shows as an emoji.
import {
  PhAlarm,
  PhBed,
  PhBell,
  PhCoffee,
  PhDoor,
  PhDoorOpen,
  PhDrop,
  PhFan,
  PhFire,
  PhHouse,
  PhLamp,
  PhLightbulb,
  PhLightning,
  PhLock,
  PhMoon,
  PhMusicNotes,
  PhPlant,
  PhPlug,
  PhPower,
  PhShield,
  PhSnowflake,
  PhSun,
  PhTelevision,
  PhThermometer,
  PhWind,
} from '@phosphor-icons/vue';
import { computed, type Component } from 'vue';
import { iconName } from '../api/assumptions.ts';

const ICONS = new Map<string, Component>(
  Object.entries({
    alarm: PhAlarm,
    bed: PhBed,
    bell: PhBell,
    coffee: PhCoffee,
    door: PhDoor,
    'door-open': PhDoorOpen,
    drop: PhDrop,
    fan: PhFan,
    fire: PhFire,
    house: PhHouse,
    lamp: PhLamp,
    lightbulb: PhLightbulb,
    lock: PhLock,
    moon: PhMoon,
    music: PhMusicNotes,
    plant: PhPlant,
    plug: PhPlug,
    power: PhPower,
    shield: PhShield,
    snowflake: PhSnowflake,
    sun: PhSun,
    television: PhTelevision,
    thermometer: PhThermometer,
    wind: PhWind,
  }),
);
const ONE_EMOJI = /^\p{Extended_Pictographic}\P{ASCII}{0,10}$/u;

const { icon } = defineProps<{ icon: string }>();
const name = computed(() => iconName(icon));
// A variant such as `lightbulb-filament` falls back to its family.
const glyph = computed(
  () => ICONS.get(name.value) ?? ICONS.get(name.value.replace(/-.*/, '')) ?? PhLightning,
);
</script>

<template>
  <span v-if="ONE_EMOJI.test(name)" aria-hidden="true">{{ name }}</span>
  <component :is="glyph" v-else :size="24" aria-hidden="true" />
</template>
