import type { Page } from '../../src/contract/primitives.ts';
import type { Secret } from '../../src/contract/secrets.ts';
import type { CreatedToken } from '../../src/contract/tokens.ts';
import { EXPORT_FORMAT, EXPORT_VERSION } from '../../src/contract/transfer.ts';
import { clientOf, type Call } from './client.ts';
import { fillers, inDays, SHOWCASE } from './samples.ts';

export const DEMO_PASSPHRASE = 'demo passphrase';

async function actAsAgent(url: string, owner: Call): Promise<void> {
  const { token } = await owner<CreatedToken>('POST', '/api/v1/api-tokens', {
    name: 'Coding agent',
    scopes: ['mcp', 'read', 'reveal', 'use', 'write'],
  });
  const agent = clientOf(url, {
    authorization: `Bearer ${token}`,
    accept: 'application/json, text/event-stream',
    'user-agent': 'demo-agent/1.0',
  });
  const call = (name: string, args: object): Promise<unknown> =>
    agent('POST', '/mcp', { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: args } });
  const idOf = async (title: string): Promise<string | undefined> =>
    (await owner<Page<Secret>>('GET', `/api/v1/secrets?title=${encodeURIComponent(title)}`)).items[0]?.id;

  await call('reveal_secret', { secret_id: await idOf('Staging database'), fields: ['password'] });
  await call('reveal_secret', {
    secret_id: await idOf('Payments sandbox'),
    fields: ['api_key'],
    reason: 'The billing tests read the key from a .env file, which I need to write.',
  });
  await call('request_secret', {
    title: 'Error tracker',
    fields: [{ name: 'api_key' }],
    reason: 'To upload source maps.',
  });
}

/** Fills the vault of `owner`, a login session in a company, through the public interface. */
export async function seed(url: string, owner: Call, extraSecrets: number): Promise<void> {
  const secrets = [...SHOWCASE, ...fillers(extraSecrets)];
  await owner('POST', '/api/v1/import', { format: EXPORT_FORMAT, version: EXPORT_VERSION, secrets });
  await owner('POST', '/api/v1/secrets', {
    title: 'Bank card',
    category: 'Finance',
    notes: `The passphrase is “${DEMO_PASSPHRASE}”.`,
    passphrase: DEMO_PASSPHRASE,
    fields: [
      { name: 'number', value: '0000 0000 0000 0000' },
      { name: 'pin', value: '0000' },
    ],
  });
  await owner('POST', '/api/v1/api-tokens', {
    name: 'Backup script',
    scopes: ['read', 'reveal'],
    tags: ['backup'],
    expires_at: inDays(90),
  });
  await owner('POST', '/api/secrets', {
    slug: 'status-page-key',
    value: 'demo-status-key',
    expiresAt: inDays(120),
  });
  await owner('POST', '/api/secrets', {
    slug: 'signing-key',
    value: 'demo-signing-key',
    masterEncryption: true,
    masterPassword: DEMO_PASSPHRASE,
  });
  await actAsAgent(url, owner);
}
