// Every value here is made up, and every host is under a name reserved for examples.
import type { ExportedField, ExportedSecret } from '../../src/contract/transfer.ts';

const DAY_MS = 86_400_000;
export const inDays = (days: number): string => new Date(Date.now() + days * DAY_MS).toISOString();

const plain = (name: string, value: string): ExportedField => ({ name, value, encrypted: false });
const sealed = (name: string, value: string): ExportedField => ({ name, value });
const age = (created: number, updated: number): Partial<ExportedSecret> => ({
  created_at: inDays(-created),
  updated_at: inDays(-updated),
  version_created_at: inDays(-updated),
});

const database = (password: string): ExportedField[] => [
  plain('host', 'db.staging.example.com:5432'),
  plain('username', 'app'),
  sealed('password', password),
];

export const SHOWCASE: ExportedSecret[] = [
  {
    title: 'Staging database',
    purpose: 'Migrations and integration tests',
    category: 'Infrastructure',
    tags: ['postgres', 'staging'],
    notes: 'Rotated every quarter.',
    allow_mcp: true,
    fields: database('demo-7Kq2-not-real-93!x'),
    versions: [
      { created_at: inDays(-200), fields: database('demo-first-password').slice(1) },
      { created_at: inDays(-95), fields: database('demo-second-password') },
    ],
    ...age(200, 0.1),
  },
  {
    title: 'Payments sandbox',
    purpose: 'Billing tests',
    category: 'APIs',
    tags: ['billing', 'staging'],
    source: 'https://payments.example.com/keys',
    allow_mcp: true,
    agent_reveal: 'ask',
    bindings: [
      {
        origin: 'https://api.payments.example',
        field: 'api_key',
        inject: { type: 'bearer' },
        methods: ['GET', 'POST'],
        path_prefix: '/v1',
      },
    ],
    fields: [plain('account', 'demo-shop'), sealed('api_key', 'demo_key_0000_not_real')],
    ...age(60, 1),
  },
  {
    title: 'Git hosting',
    category: 'Logins',
    tags: ['work', '2fa'],
    source: 'https://git.example.com',
    fields: [
      plain('username', 'demo@example.com'),
      sealed('password', 'demo-correct-horse-42'),
      sealed('totp', 'DEMO DEMO DEMO DEMO'),
      sealed('recovery codes', 'demo-1111-1111\ndemo-2222-2222\ndemo-3333-3333'),
    ],
    ...age(400, 2),
  },
  {
    title: 'Deploy key',
    purpose: 'Pushes releases to the web servers',
    category: 'Infrastructure',
    tags: ['ssh', 'production'],
    fields: [
      sealed('private key', '-----BEGIN DEMO KEY-----\nthis+is+not+a+real+key\n-----END DEMO KEY-----\n'),
    ],
    ...age(150, 4),
  },
  {
    title: 'Mail relay',
    purpose: 'Sends notices from the app',
    category: 'APIs',
    tags: ['smtp', 'production'],
    allow_mcp: true,
    expires_at: inDays(4),
    fields: [plain('username', 'notices@example.com'), sealed('password', 'demo-relay-password')],
    ...age(86, 9),
  },
  {
    title: 'Home Wi-Fi',
    category: 'Home',
    fields: [plain('network', 'Demo network'), sealed('password', 'demo-lantern-orbit-meadow')],
    ...age(700, 20),
  },
  {
    title: 'Object storage',
    purpose: 'Nightly backups',
    category: 'Infrastructure',
    tags: ['backup', 'production', 's3'],
    fields: [plain('access key id', 'DEMO0000EXAMPLE'), sealed('secret access key', 'demo/not/a/real/key')],
    ...age(310, 33),
  },
  {
    title: 'Router',
    category: 'Home',
    status: 'outdated',
    fields: [plain('username', 'admin'), sealed('password', 'demo-router-password')],
    ...age(900, 41),
  },
  {
    title: 'Weather API trial',
    category: 'APIs',
    expires_at: inDays(-3),
    fields: [sealed('token', 'demo-trial-token')],
    ...age(48, 48),
  },
  {
    title: 'Old forum',
    category: 'Logins',
    archived: true,
    fields: [sealed('password', 'demo-forum-password')],
    ...age(999, 500),
  },
];

const KINDS = ['Dashboard', 'Queue', 'Cache', 'Registry', 'Wiki', 'Monitoring', 'Search index'];
const STAGES = ['development', 'staging', 'production'];

/** For seeing how a large vault feels. Every twenty-fifth has a very long title. */
export function fillers(count: number): ExportedSecret[] {
  return Array.from({ length: count }, (_, index) => {
    const stage = STAGES[index % STAGES.length] ?? '';
    const long =
      index % 25 === 0
        ? ` ${'with-a-very-long-unbroken-name-'.repeat(3)} and then ${'many more words '.repeat(7)}`
        : '';
    return {
      title: `${KINDS[index % KINDS.length]} ${index + 1}${long}`.trim(),
      purpose: `Demo entry for ${stage}${long}`,
      category: `Project ${(index % 12) + 1}`,
      tags: [stage, 'demo'],
      fields: [plain('username', `service-${index + 1}`), sealed('password', `demo-password-${index + 1}`)],
      ...age(60 + index, 50 + index / 2),
    };
  });
}
