import { defineConfig } from 'vitest/config';

const shared = { testTimeout: 60_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...shared, name: 'pure', include: ['tests/pure/**/*.test.ts'] } },
      {
        test: {
          ...shared,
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
