import js from '@eslint/js';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noImportCycle } from './scripts/no-import-cycle.js';

// Each folder of src/ may import only folders in the rows above its own.
const ROWS = [
  ['contract'],
  ['importers', 'config', 'crypto'],
  ['db'],
  ['outbound'],
  ['core'],
  ['audit'],
  ['notify'],
  ['approvals'],
  ['vault'],
  ['identity', 'broker', 'company'],
  ['mcp'],
  ['http'],
  ['server'],
  ['cli'],
];

const forbid = (files, patterns) => ({
  files,
  rules: {
    'no-restricted-imports': ['error', { patterns }],
    // That rule does not see `import()`.
    'no-restricted-syntax': [
      'error',
      ...patterns.map(({ regex, message }) => ({
        selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2f')}/]`,
        message,
      })),
    ],
  },
});
const NO_NODE = { regex: '^node:', message: 'This code also runs in the browser.' };
const NO_SQL = { regex: '^(pg|kysely)$', message: 'SQL belongs in an operation.' };

const direction = ROWS.flat().map((layer) => {
  const row = ROWS.findIndex((folders) => folders.includes(layer));
  const closed = ROWS.slice(row)
    .flat()
    .filter((other) => other !== layer);
  return forbid(
    [`src/${layer}/**`],
    [
      ...closed.map((other) => ({
        regex: `^(\\.\\./)+${other}/`,
        message: `src/${layer} may not depend on src/${other}.`,
      })),
      ...(['contract', 'importers'].includes(layer) ? [NO_NODE] : []),
      ...(['http', 'mcp', 'cli'].includes(layer) ? [NO_SQL] : []),
    ],
  );
});

export default ts.config(
  { ignores: ['**/dist/'] },
  js.configs.recommended,
  ts.configs.strict,
  vue.configs['flat/essential'],
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      'vue/no-v-html': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['**/*.ts', '**/*.vue'],
    ignores: ['**/tests/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['**/tests/**'],
    rules: { '@typescript-eslint/no-explicit-any': 'off', '@typescript-eslint/no-non-null-assertion': 'off' },
  },
  { files: ['extension/**'], languageOptions: { globals: globals.webextensions } },
  ...direction,
  {
    files: ['src/**', 'extension/src/**/*.ts'],
    plugins: { local: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: { 'local/no-import-cycle': 'error' },
  },
  forbid(
    ['web/**'],
    [
      {
        regex: '^(\\.\\./)+src/(?!contract/|importers/)',
        message: 'The web app shares only these two folders.',
      },
      { regex: '^reka-ui$', message: 'Pages use the primitives in ui-kit/.' },
    ],
  ),
  forbid(
    ['extension/src/**'],
    [
      { regex: '^(\\.\\./)+(src|web)/', message: 'The extension shares only @contract and @ui-kit.' },
      { regex: '^reka-ui$', message: 'Pages use the primitives in ui-kit/.' },
    ],
  ),
  forbid(
    ['ui-kit/**'],
    [{ regex: '^(\\.\\./)+(src|web|extension|companions)/', message: 'ui-kit stands alone.' }],
  ),
  {
    ...forbid(
      ['companions/**'],
      [{ regex: '^(\\.\\./){3,}(src|web)/', message: 'Companions import ui-kit and nothing else of ours.' }],
    ),
    ignores: ['**/tests/**'],
  },
);
