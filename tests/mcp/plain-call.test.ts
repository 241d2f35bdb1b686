// An ordinary tools/call skips the SDK. Swapping the types in Accept means the same, and goes through it.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { TokenApi } from '../support/api.ts';
import { startVault, type Vault } from '../support/vault.ts';

const MODERN = '2026-07-28';
const META = 'io.modelcontextprotocol/';

let vault: Vault;
let agent: TokenApi;
let secret_id: string;

beforeAll(async () => {
  vault = await startVault();
  const owner = await vault.signIn();
  agent = await owner.createToken(['mcp', 'read', 'reveal']);
  const fields = [{ name: 'password', value: 'two\n\nlines \u2028 \0 "ключ" 🔑' }];
  secret_id = (await owner.createSecret({ allow_mcp: true, fields })).id;
});
afterAll(() => vault.stop());

function callIn(revision: string, name: string, args: unknown) {
  const isModern = revision === MODERN;
  const envelope = {
    [`${META}protocolVersion`]: revision,
    [`${META}clientInfo`]: { name: 'test-agent', version: '1.0.0' },
    [`${META}clientCapabilities`]: {},
  };
  const params = { name, arguments: args, _meta: isModern ? envelope : undefined };
  return {
    headers: {
      'mcp-protocol-version': revision,
      ...(isModern && { 'mcp-method': 'tools/call', 'mcp-name': name }),
    } as any,
    message: { jsonrpc: '2.0', id: 7, method: 'tools/call', params } as any,
  };
}
type Call = ReturnType<typeof callIn>;

async function sendBothWays({ headers, message }: Call) {
  const send = (accept: string) => agent.post('/mcp', message, { ...headers, accept });
  const usual = await send('application/json, text/event-stream');
  const viaSdk = await send('text/event-stream, application/json');
  const [got, expected] = [usual, viaSdk].map(({ status, text, headers }) => ({
    status,
    text,
    headers: ['content-type', 'cache-control', 'x-content-type-options'].map((name) => headers.get(name)),
  }));
  expect(got).toEqual(expected);
  // The SDK streams, so only an answer made without it knows its length.
  expect(viaSdk.headers.has('content-length')).toBe(false);
  return { text: usual.text, skippedSdk: usual.headers.has('content-length') };
}

describe.each(['2025-03-26', '2025-11-25', MODERN])('in revision %s', (revision) => {
  test.each([
    ['a reveal', 'reveal_secret', () => ({ secret_id }), 'ключ'],
    ['a search', 'search_secrets', () => ({}), 'A secret'],
    ['an unknown secret', 'get_secret', () => ({ secret_id: 'none' }), 'secret_not_found'],
    ['a wrong argument', 'get_secret', () => ({ secret_id, extra: 1 }), 'validation_error'],
    ['a missing scope', 'archive_secret', () => ({ secret_id }), 'insufficient_scope'],
  ])('%s is answered exactly as the SDK answers it', async (_, tool, args, expected) => {
    expect(await sendBothWays(callIn(revision, tool, args()))).toEqual({
      text: expect.stringContaining(expected),
      skippedSdk: true,
    });
  });

  const oddities: Record<string, (call: Call) => unknown> = {
    'an unknown tool': ({ message }) => (message.params.name = 'no_such_tool'),
    'arguments that are a list': ({ message }) => (message.params.arguments = []),
    'an id that is a fraction': ({ message }) => (message.id = 0.5),
    'no id': ({ message }) => delete message.id,
    'an unknown revision': ({ headers }) => (headers['mcp-protocol-version'] = '2024-01-01'),
    'a progress token': ({ message: { params } }) => (params._meta = { ...params._meta, progressToken: 1 }),
    ...(revision === MODERN && {
      'another tool’s name in the header': ({ headers }) => (headers['mcp-name'] = 'search_secrets'),
      'no method header': ({ headers }) => delete headers['mcp-method'],
      'no envelope': ({ message }) => delete message.params._meta,
      'a broken envelope': ({ message }) => (message.params._meta[`${META}clientCapabilities`] = 5),
    }),
  };
  test.each(Object.keys(oddities))('a call with %s is left to the SDK', async (oddity) => {
    const call = callIn(revision, 'reveal_secret', { secret_id });
    oddities[oddity](call);
    expect((await sendBothWays(call)).skippedSdk).toBe(false);
  });
});
