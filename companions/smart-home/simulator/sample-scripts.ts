import type { StoredScope, StoredScript } from './home.ts';

const FOLDER = '/srv/smart-home/scripts';

/** What running an action does to the simulated devices: a device's id, and the state it is put in. */
export const EFFECTS: Record<string, [number, string][]> = {
  kitchen_on: [[1, 'on']],
  good_night: [
    [1, 'off'],
    [9, 'off'],
  ],
  air_greenhouse: [[4, 'open']],
  water_garden: [[7, 'on']],
  wake_up: [[9, 'on']],
};

function script(id: number, alias: string, name: string, scope: string, description: string): StoredScript {
  const file = { filename: `${scope}.php`, path: FOLDER };
  return { id, alias, name, description, ...file, created_by: 'simulator', state: 'enabled', area_id: 0 };
}

function action(base: StoredScript, icon: string, areaId: number): StoredScript {
  const steps = (EFFECTS[base.alias] ?? []).map(
    ([id, state]) => `    $home->device(${id})->set('${state}');`,
  );
  const code = [
    '<?php',
    `// ${base.description}`,
    `function ${base.alias}(Home $home): bool {`,
    ...steps,
    '    return true;',
    '}',
  ].join('\n');
  return { ...base, icon: `<i class="ph ph-${icon}"></i>`, code, area_id: areaId };
}

export const ACTIONS: StoredScript[] = [
  action(
    script(1, 'kitchen_on', 'Kitchen on', 'Lights', 'Turns on every light in the kitchen.'),
    'lightbulb',
    3,
  ),
  action(
    script(2, 'good_night', 'Good night', 'Lights', 'Turns off the lights all over the house.'),
    'moon',
    0,
  ),
  action(script(3, 'air_greenhouse', 'Air the greenhouse', 'Garden', 'Opens the roof hatch.'), 'wind', 8),
  action(
    script(4, 'water_garden', 'Water the garden', 'Garden', 'Starts the pump, if it answers.'),
    'drop',
    7,
  ),
  {
    ...action(script(5, 'wake_up', 'Wake up', 'Lights', 'Turns on the bedside lamp.'), 'sun', 6),
    state: 'disabled',
  },
];

export const REGULAR_SCRIPTS: StoredScript[] = [
  script(6, 'dusk_lights', 'Lights at dusk', 'Lights', 'Lights the porch after sunset.'),
  { ...script(7, 'frost_watch', 'Frost watch', 'Garden', 'Closes the hatch below 5 °C.'), area_id: 8 },
  { ...script(8, 'away_mode', 'Away mode', 'Security', 'Makes the house look lived in.'), state: 'disabled' },
];

export const SCOPES: StoredScope[] = ['Lights', 'Garden', 'Security'].map((name) => ({
  name,
  filename: `${name}.php`,
  path: FOLDER,
  state: name === 'Security' ? 'disabled' : 'enabled',
}));
