import { defineConfig } from 'vitest/config';

const shared = { testTimeout: 60_000, hookTimeout: 120_000 };

// These keep no state in modules, so their files can share a worker and what it has loaded.
const stateless = { ...shared, isolate: false };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...stateless, name: 'pure', include: ['tests/pure/**/*.test.ts'] } },
      {
        test: {
          ...stateless,
          name: 'product',
          include: ['tests/**/*.test.ts'],
          exclude: ['tests/pure/**', 'tests/install/**'],
          globalSetup: 'tests/support/global-setup.ts',
        },
      },
      { test: { ...shared, name: 'install', include: ['tests/install/*.test.ts'] } },
      { test: { ...shared, name: 'companions', include: ['companions/*/tests/**/*.test.ts'] } },
    ],
  },
});
