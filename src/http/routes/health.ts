import { z } from 'zod';
import type { Core } from '../../core/core.ts';
import { requireReady } from '../../core/readiness.ts';
import { failures, type App } from '../route-kit.ts';

const shared = {
  tags: ['Health'],
  security: [],
  response: { 200: z.object({ status: z.literal('ok') }).meta({ example: { status: 'ok' } }), ...failures },
};
const OK = { status: 'ok' } as const;

export function healthRoutes(app: App, core: Core): void {
  app.get(
    '/health',
    {
      schema: {
        ...shared,
        operationId: 'health',
        summary: 'Is the process up?',
        description: 'Does not touch the database.',
      },
    },
    () => OK,
  );

  app.get(
    '/ready',
    {
      schema: {
        ...shared,
        operationId: 'ready',
        summary: 'Can it serve requests?',
        description: 'Answers 503 while the database is away.',
      },
    },
    () => requireReady(core).then(() => OK),
  );
}
