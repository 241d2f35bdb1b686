import js from '@eslint/js';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import ts from 'typescript-eslint';

// Each folder of src/ may import only the folders named here.
const CORE = ['contract', 'crypto', 'config', 'db', 'core', 'audit'];
const OPERATIONS = [...CORE, 'vault', 'identity', 'agents', 'company'];
const LAYERS = {
  contract: [],
  importers: ['contract'],
  crypto: ['contract'],
  config: ['contract'],
  db: ['contract', 'config'],
  core: ['contract', 'crypto', 'config', 'db', 'audit'],
  audit: CORE,
  vault: CORE,
  identity: [...CORE, 'vault'],
  agents: [...CORE, 'vault'],
  company: [...CORE, 'vault'],
  mcp: OPERATIONS,
  http: [...OPERATIONS, 'mcp'],
  server: [...OPERATIONS, 'http'],
  cli: [...OPERATIONS, 'server', 'importers'],
};

const forbid = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });
const NO_NODE = { regex: '^node:', message: 'This code also runs in the browser.' };
const NO_SQL = { regex: '^(pg|kysely)$', message: 'SQL belongs in an operation.' };

const direction = Object.entries(LAYERS).map(([layer, allowed]) => {
  const closed = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  return forbid(
    [`src/${layer}/**`],
    [
      { regex: `^(\\.\\./)+(${closed.join('|')})/`, message: `src/${layer} may not depend on that folder.` },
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
  ...direction,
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
  forbid(['ui-kit/**'], [{ regex: '^(\\.\\./)+(src|web|companions)/', message: 'ui-kit stands alone.' }]),
  {
    ...forbid(
      ['companions/**'],
      [{ regex: '^(\\.\\./){3,}(src|web)/', message: 'Companions import ui-kit and nothing else of ours.' }],
    ),
    ignores: ['**/tests/**'],
  },
);
