// The rules of "who may do what", restated here from the contract and checked for every combination.
import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { outcome, type Api, type Reply } from '../support/api.ts';
import { useVault } from '../support/fixture.ts';
import { connectAgent } from '../support/mcp.ts';
import { grantedApi } from '../support/oauth.ts';

const t = useVault();
let stranger: Api;
beforeAll(async () => void (stranger = await t.vault.newUser({ admin: true })));

const ALL = ['read', 'reveal', 'write', 'admin', 'mcp', 'use'];
const SCOPE_SETS = [
  ...[['read'], ['reveal'], ['write'], ['admin'], ['use'], ['mcp'], ['read', 'reveal', 'write']],
  ...[
    ['mcp', 'read'],
    ['mcp', 'reveal'],
    ['mcp', 'write'],
    ['mcp', 'use'],
    ['mcp', 'read', 'reveal', 'write'],
    ALL,
  ],
];

const CALLERS: { channel: string; scopes: string[]; own: boolean; via?: string }[] = [
  { channel: 'ui', scopes: ALL, own: true },
  ...SCOPE_SETS.map((scopes) => ({ channel: 'rest', scopes, own: true })),
  ...SCOPE_SETS.filter((scopes) => scopes.includes('mcp')).map((scopes) => ({
    channel: 'mcp',
    scopes,
    own: true,
  })),
  ...['ui', 'rest', 'mcp'].map((channel) => ({ channel, scopes: ALL, own: false })),
  // Tokens that the owner granted on the consent page or the device page.
  { channel: 'mcp', scopes: ['mcp', 'read', 'use'], own: true, via: 'consent' },
  { channel: 'mcp', scopes: ['mcp', 'read', 'use', 'write', 'reveal'], own: true, via: 'consent' },
  { channel: 'mcp', scopes: ['mcp', 'read', 'use', 'write', 'reveal'], own: false, via: 'consent' },
  { channel: 'rest', scopes: ['mcp', 'read', 'use'], own: true, via: 'creds-agent' },
  { channel: 'rest', scopes: ['read', 'reveal', 'write'], own: true, via: 'creds-extension' },
];
type Who = (typeof CALLERS)[number];

const STATES = [...Array(16).keys()].map((bits) => ({
  allow_ui: !(bits & 1),
  allow_rest_api: !(bits & 2),
  allow_mcp: !(bits & 4),
  archived: Boolean(bits & 8),
}));
type State = (typeof STATES)[number];

const FIELDS = [
  { name: 'user', value: 'app', encrypted: false },
  { name: 'totp', value: 'JBSWY3DPEHPK3PXP' },
];
const UNPROTECT = { fields: [{ name: 'user' }, { name: 'totp', encrypted: false }] };
const UNBOUND = { url: 'http://127.0.0.1/' };

interface Operation {
  scopes: string[];
  rest: (secret: any) => [string, string, object?];
  mcp?: (secret: any) => [string, object?];
  opens?: boolean;
  notForAgents?: boolean;
  /** What it answers once access is granted, if not success. */
  granted?: string;
  tokensOnly?: boolean;
  /** A scope that is asked for last, of a caller who may otherwise do it. */
  alsoNeeds?: string;
  /** Runs on a new secret in the same state, as the first may be gone. */
  onTwin?: boolean;
}

// In this order, so that no operation changes what an earlier one depends on.
const OPERATIONS: Record<string, Operation> = {
  get: { scopes: ['read'], rest: () => ['GET', ''], mcp: () => ['get_secret'] },
  versions: { scopes: ['read'], rest: () => ['GET', '/versions'] },
  version: { scopes: ['read'], rest: ({ version_id }) => ['GET', `/versions/${version_id}`] },
  urls: { scopes: ['read'], rest: () => ['GET', '/urls'] },
  'confirm a URL': {
    scopes: ['write', 'reveal'],
    opens: true,
    notForAgents: true,
    granted: 'conflict',
    rest: () => ['POST', '/urls/confirm', { urls: ['https://absent.example'] }],
  },
  reveal: { scopes: ['reveal'], opens: true, rest: () => ['POST', '/reveal'], mcp: () => ['reveal_secret'] },
  'reveal a version': {
    scopes: ['reveal'],
    opens: true,
    rest: ({ version_id }) => ['POST', `/versions/${version_id}/reveal`],
    mcp: ({ version_id }) => ['reveal_secret', { version_id }],
  },
  'reveal among several': {
    scopes: ['reveal'],
    opens: true,
    rest: ({ id }) => ['POST', '/api/v1/reveals', { secrets: [{ secret: id }] }],
  },
  'Vault read': {
    scopes: ['reveal'],
    opens: true,
    tokensOnly: true,
    rest: ({ id }) => ['GET', `/v1/secret/data/${id}`],
  },
  'Vault read of a version': {
    scopes: ['reveal'],
    opens: true,
    tokensOnly: true,
    rest: ({ id }) => ['GET', `/v1/secret/data/${id}?version=1`],
  },
  'Vault metadata': {
    scopes: ['read'],
    tokensOnly: true,
    rest: ({ title }) => ['GET', `/v1/secret/metadata/${title}`],
  },
  totp: { scopes: ['use|reveal'], opens: true, rest: () => ['POST', '/totp'], mcp: () => ['get_totp_code'] },
  use: {
    scopes: ['use'],
    opens: true,
    granted: 'binding_refused',
    rest: () => ['POST', '/use', UNBOUND],
    mcp: () => ['use_secret', UNBOUND],
  },
  gateway: {
    scopes: ['use'],
    opens: true,
    tokensOnly: true,
    granted: 'binding_refused',
    rest: ({ id }) => ['GET', `/gateway/${id}/http/127.0.0.1/`],
  },
  'sign for SSH': {
    scopes: ['use'],
    opens: true,
    granted: 'signing_refused',
    rest: () => ['POST', '/ssh-signature', { data: '' }],
  },
  update: {
    scopes: ['write'],
    rest: () => ['PATCH', '', { notes: 'n' }],
    mcp: () => ['update_secret', { notes: 'n' }],
  },
  status: {
    scopes: ['write'],
    rest: () => ['PATCH', '', { status: 'outdated' }],
    mcp: () => ['set_secret_status', { status: 'outdated' }],
  },
  unprotect: {
    scopes: ['write', 'reveal'],
    opens: true,
    rest: () => ['PATCH', '', UNPROTECT],
    mcp: () => ['update_secret', UNPROTECT],
  },
  'bulk edit': {
    scopes: ['write'],
    rest: ({ id }) => ['POST', '/api/v1/secrets/bulk', { ids: [id], set: { category: 'bulk' } }],
  },
  'bulk edit of a rule': {
    scopes: ['write'],
    notForAgents: true,
    rest: ({ id }) => ['POST', '/api/v1/secrets/bulk', { ids: [id], set: { agent_use: 'ask' } }],
  },
  'set the approval rule': {
    scopes: ['write'],
    notForAgents: true,
    rest: () => ['PATCH', '', { agent_reveal: 'ask' }],
    mcp: () => ['update_secret', { agent_reveal: 'ask' }],
  },
  'set a flag': {
    scopes: ['write'],
    notForAgents: true,
    rest: ({ allow_mcp }) => ['PATCH', '', { allow_mcp: !allow_mcp }],
    mcp: ({ allow_ui }) => ['update_secret', { allow_ui: !allow_ui }],
  },
  'turn SSH signing on': {
    scopes: ['write'],
    notForAgents: true,
    alsoNeeds: 'reveal',
    granted: 'validation_error',
    rest: () => ['PATCH', '', { ssh_key: { field: 'totp' } }],
    mcp: () => ['update_secret', { ssh_key: { field: 'totp' } }],
  },
  delete: { scopes: ['write'], notForAgents: true, rest: () => ['DELETE', ''] },
  'bulk deletion': {
    scopes: ['write'],
    notForAgents: true,
    onTwin: true,
    rest: ({ id }) => ['POST', '/api/v1/secrets/bulk-delete', { ids: [id] }],
  },
};

const isAgent = ({ channel, scopes }: Who) =>
  channel === 'mcp' || (scopes.includes('mcp') && !scopes.includes('admin'));

function sees(who: Who, state: State) {
  if (!who.own) return false;
  if (who.channel === 'rest' && !state.allow_rest_api) return false;
  if (who.via === 'creds-extension' && !state.allow_ui) return false;
  return !isAgent(who) || (state.allow_mcp && !state.archived);
}

function expected(
  who: Who,
  state: State,
  { scopes: [first, second], opens, notForAgents, granted, tokensOnly, alsoNeeds }: Operation,
) {
  if (tokensOnly && who.channel === 'ui') return 'unauthorized';
  if (!first.split('|').some((scope) => who.scopes.includes(scope))) return 'insufficient_scope';
  if (!sees(who, state)) return 'secret_not_found';
  if (second && !who.scopes.includes(second)) return 'insufficient_scope';
  if ((notForAgents && isAgent(who)) || (opens && who.channel === 'ui' && !state.allow_ui))
    return 'forbidden';
  if (alsoNeeds && !who.scopes.includes(alsoNeeds)) return 'insufficient_scope';
  return granted ?? 'ok';
}

/** Vault's API has a status and a sentence, but no code. */
function vaultCodeOf({ status, body }: Reply) {
  if (status === 404) return 'secret_not_found';
  if (status === 403 && /lacks the scope/.test(body.errors[0])) return 'insufficient_scope';
  return status === 403 && /X-Vault-Token/.test(body.errors[0]) ? 'unauthorized' : body.errors[0];
}

function codeOf(reply: Reply) {
  if (reply.status < 300) return reply.body?.results?.[0].error?.code ?? 'ok';
  return reply.body.errors ? vaultCodeOf(reply) : reply.body.error.code;
}

test.each(CALLERS)('$channel with $scopes, own vault: $own, granted by: $via', async (who) => {
  const tag = randomUUID();
  const secrets = await Promise.all(
    STATES.map((state, index) =>
      t.owner.createSecret({
        ...state,
        title: `${tag}/${index}`,
        tags: [tag],
        source: `https://${tag}.example`,
        fields: FIELDS,
      }),
    ),
  );
  const session = who.own ? t.owner : stranger;
  const api: any =
    who.channel === 'ui'
      ? session
      : await (who.via
          ? grantedApi(t.vault.url, session, who.via, who.scopes)
          : session.createToken(who.scopes));
  const agent = who.channel === 'mcp' ? await connectAgent(t.vault.url, api.token) : undefined;

  if (who.scopes.includes('read')) {
    const pages = agent
      ? [await agent.ok('search_secrets', { tag })]
      : [await api.ok('GET', `secrets?tag=${tag}`), await api.ok('GET', `secrets?tag=${tag}&archived=true`)];
    const listed = pages.flatMap((page) =>
      page.items.map((item) => `${item.id} ${item.fields.map((field) => field.value)}`),
    );
    const visible = secrets.filter((secret) => sees(who, secret));
    expect(listed.sort()).toEqual(
      visible.map(({ id, allow_ui }) => `${id} ${who.channel === 'ui' && !allow_ui ? '' : 'app'},`).sort(),
    );
    expect(pages.reduce((total, page) => total + page.total, 0)).toBe(visible.length);
    if (!agent) {
      const logins = await api.ok('GET', `logins?host=${tag}.example`);
      const open = visible.filter(
        ({ archived, allow_ui }) => !archived && (allow_ui || who.channel !== 'ui'),
      );
      expect(logins.items.map(({ id }) => id).sort()).toEqual(open.map(({ id }) => id).sort());
    }
    if (who.channel === 'rest') {
      const { body } = await api.get(`/v1/secret/metadata/${tag}?list=true`);
      expect((body.data?.keys ?? []).map((key) => `${tag}/${key}`)).toEqual(
        visible.flatMap(({ archived, title }) => (archived ? [] : title)).sort(),
      );
    }
  } else {
    expect(agent ? await agent.outcome('search_secrets') : codeOf(await api.get('secrets'))).toBe(
      'insufficient_scope',
    );
  }

  await Promise.all(
    secrets.map(async (secret, index) => {
      for (const [name, operation] of Object.entries(OPERATIONS)) {
        if (agent && !operation.mcp) continue;
        const target = operation.onTwin ? await t.owner.createSecret(STATES[index]) : secret;
        const [method, path, body] = operation.rest(target);
        const [tool, args] = operation.mcp?.(secret) ?? [];
        const actual = agent
          ? await agent.outcome(tool!, { secret_id: secret.id, ...args })
          : codeOf(
              await api.send(
                method,
                /^\/(gateway|v1|api)\//.test(path) ? path : `secrets/${secret.id}${path}`,
                body,
              ),
            );
        expect(actual, `${name} on ${JSON.stringify(STATES[index])}`).toBe(expected(who, secret, operation));
      }
    }),
  );
  await agent?.close();
});

describe('account power', () => {
  const EMPTY_EXPORT = { format: 'gnexus-creds-export', version: 1, secrets: [] };
  const POWERS: [string[], string, string, object?][] = [
    [['admin'], 'GET', 'api-tokens'],
    [['admin'], 'POST', 'api-tokens', { name: 'child', scopes: ['admin'] }],
    [['admin'], 'GET', 'audit-events'],
    [['admin'], 'GET', 'audit-events/verification'],
    [['admin', 'reveal'], 'POST', 'export'],
    [['admin', 'write'], 'POST', 'import', EMPTY_EXPORT],
    [['admin', 'write', 'reveal'], 'POST', 'import/duplicates', { logins: [] }],
    [['use'], 'GET', 'ssh-keys'],
    [['admin', 'read'], 'GET', 'imports'],
    [['read'], 'GET', 'categories'],
    [['read'], 'GET', 'tags'],
    [['read'], 'GET', 'logins?host=example.com'],
    [['read'], 'GET', 'suggestions'],
    [['write'], 'POST', 'secrets', { title: 'New', fields: [] }],
    [[], 'GET', 'me'],
    [['admin'], 'DELETE', 'account-data'],
  ];

  test.each([...SCOPE_SETS, ['admin', 'reveal'], ['admin', 'write']].map((scopes) => ({ scopes })))(
    'a token with $scopes',
    async ({ scopes }) => {
      const token = await stranger.createToken(scopes);
      for (const [needs, method, path, body] of POWERS) {
        const allowed = needs.every((scope) => scopes.includes(scope));
        expect(codeOf(await token.send(method, path, body)), `${method} ${path}`).toBe(
          allowed ? 'ok' : 'insufficient_scope',
        );
      }
    },
  );

  test('nothing is open without a caller', async () => {
    for (const [, method, path, body] of POWERS)
      expect(outcome(await t.vault.anonymous.send(method, path, body))).toBe('401 unauthorized');
  });

  test('a token never makes a wider one', async () => {
    const token = await t.owner.createToken(['admin', 'read']);
    expect(outcome(await token.post('api-tokens', { name: 'wider', scopes: ['read', 'reveal'] }))).toBe(
      '403 forbidden',
    );
  });

  test('another user’s tokens and events are out of reach', async () => {
    const [token, secret] = [await t.owner.createToken(['read']), await t.owner.createSecret()];
    expect(outcome(await stranger.delete(`api-tokens/${token.id}`))).toBe('404 not_found');
    expect(outcome(await stranger.get(`secrets/${secret.id}/audit-events`))).toBe('404 secret_not_found');
    expect(JSON.stringify(await stranger.events())).not.toContain('A secret');
  });

  test('the admin routes need the role as well as the scope, and show no title', async () => {
    const [user, me] = [await t.vault.newUser(), await t.owner.ok('GET', 'me')];
    await t.owner.reveal((await t.owner.createSecret({ title: 'Private title' })).id);
    for (const path of ['users', `users/${me.id}`, `users/${me.id}/audit-events`, 'diagnostics']) {
      expect(outcome(await user.get(`admin/${path}`))).toBe('403 forbidden');
      expect(outcome(await (await stranger.createToken(['read'])).get(`admin/${path}`))).toBe(
        '403 insufficient_scope',
      );
      expect(JSON.stringify(await stranger.ok('GET', `admin/${path}`))).not.toMatch(/Private title|A secret/);
    }
  });
});

test('unknown, malformed, foreign and closed secrets get the same answer', async () => {
  const token = await t.owner.createToken(['read']);
  const ids = [
    randomUUID(),
    'not-an-id',
    (await stranger.createSecret()).id,
    (await t.owner.createSecret({ allow_rest_api: false })).id,
  ];
  for (const id of ids) {
    expect((await token.get(`secrets/${id}`)).text).toBe(
      '{"error":{"code":"secret_not_found","message":"Secret not found","details":{}}}',
    );
  }
});

test('what an agent creates is open to agents, on REST too, and it cannot choose otherwise', async () => {
  const agent = await t.owner.createToken(['mcp', 'write']);
  expect((await agent.createSecret()).allow_mcp).toBe(true);
  const binding = { origin: 'https://api.example.test', field: 'password', inject: { type: 'bearer' } };
  for (const setting of [
    { allow_ui: false },
    { allow_mcp: false },
    { agent_reveal: 'never' },
    { bindings: [binding] },
    { ssh_key: { field: 'password' } },
  ]) {
    expect(outcome(await agent.post('secrets', { title: 'T', fields: [], ...setting }))).toBe(
      '403 forbidden',
    );
  }
});

test('an update by a token that cannot read returns no value', async () => {
  const { id } = await t.owner.createSecret({ fields: FIELDS });
  expect(
    (await (await t.owner.createToken(['write'])).ok('PATCH', `secrets/${id}`, {})).fields[0].value,
  ).toBeNull();
});
