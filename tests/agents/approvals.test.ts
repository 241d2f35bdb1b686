import { beforeAll, expect, test } from 'vitest';
import { outcome, type TokenApi } from '../support/api.ts';
import { MINUTE, tally, times, useVault } from '../support/fixture.ts';
import { connectAgent } from '../support/mcp.ts';
import { clockShiftedBy } from '../support/processes.ts';

const t = useVault();
let token: TokenApi;
beforeAll(async () => void (token = await t.owner.createToken(['mcp', 'read', 'reveal', 'write'])));

const FIELDS = [
  { name: 'password', value: 'hunter2' },
  { name: 'totp', value: 'JBSWY3DPEHPK3PXP' },
];
const guarded = (agent_reveal = 'ask') =>
  t.owner.createSecret({ title: 'Guarded', allow_mcp: true, agent_reveal, fields: FIELDS });
const reveal = (id: string, body?: object, as = token) => as.post(`secrets/${id}/reveal`, body);
const ask = async (id: string, body?: object) => (await reveal(id, body)).body.error.details.approval_id;
const approve = (id: string, body?: object) => t.owner.ok('POST', `approvals/${id}/approve`, body);
const REQUIRED = '403 approval_required';

test('an agent is told at once, the owner sees who asks and why, and one approval opens it once', async () => {
  const { id: secret_id } = await guarded();
  const agent = await connectAgent(t.vault.url, token.token);
  const args = { secret_id, fields: ['password'], reason: 'To deploy' };
  const refusal = await agent.call('reveal_secret', args);
  const { approval_id, url } = refusal.structuredContent.error.details;
  expect([refusal.isError, refusal.content[0].text]).toEqual([
    true,
    expect.stringMatching(new RegExp(`approval_required.*${url}`)),
  ]);
  expect(url).toMatch(new RegExp(`^http://localhost:\\d+/approvals/${approval_id}$`));
  expect((await t.owner.ok('GET', 'approvals?status=pending')).items).toMatchObject([
    {
      id: approval_id,
      token: { id: token.id },
      secret: { title: 'Guarded' },
      fields: ['password'],
      reason: 'To deploy',
    },
  ]);
  expect((await t.owner.ok('GET', 'inbox')).approvals).toBe(1);

  await approve(approval_id);
  expect((await agent.ok('reveal_secret', args)).fields).toMatchObject([{ value: 'hunter2' }]);
  expect(await agent.outcome('reveal_secret', args)).toBe('approval_required');
  await agent.close();
  const events = (await t.owner.ok('GET', `secrets/${secret_id}/audit-events`)).items.reverse();
  expect(events.slice(1, 4)).toMatchObject(
    ['approval.requested', 'approval.approved', 'secret.revealed'].map((action) => ({
      action,
      details: { approval_id },
    })),
  );
});

test('twenty parallel asks make one request, and its one approval opens exactly one of twenty', async () => {
  const { id } = await guarded();
  const asked = new Set(await Promise.all(times(20, () => ask(id))));
  expect(asked.size).toBe(1);
  await approve([...asked][0]);
  expect(tally((await Promise.all(times(20, () => reveal(id)))).map(outcome))).toEqual({
    200: 1,
    [REQUIRED]: 19,
  });
});

test('an approval covers only its token, fields and version', async () => {
  const { id, version_id } = await guarded();
  await t.owner.ok('PATCH', `secrets/${id}`, {
    fields: [{ name: 'password', value: 'newer' }, { name: 'totp' }],
  });
  const body = { fields: ['password'] };
  const approval = await ask(id, body);
  await approve(approval, { minutes: 60 });
  const others = [
    await reveal(id),
    await reveal(id, body, await t.owner.createToken(['mcp', 'reveal'])),
    await token.post(`secrets/${id}/versions/${version_id}/reveal`, body),
    await token.post(`secrets/${id}/totp`),
  ];
  expect(others.map(outcome)).toEqual(times(4, () => REQUIRED));
  expect([outcome(await reveal(id, body)), outcome(await reveal(id, body))]).toEqual(['200', '200']);
  await t.owner.ok('POST', `approvals/${approval}/deny`);
  expect(outcome(await reveal(id, body))).toBe(REQUIRED);
});

test('an approval is good only for what was asked: a code, a reveal, or unprotecting', async () => {
  const { id } = await guarded();
  const ways = {
    totp: () => token.post(`secrets/${id}/totp`),
    reveal: () => reveal(id, { fields: ['totp'] }),
    unprotect: () =>
      token.patch(`secrets/${id}`, { fields: [{ name: 'password' }, { name: 'totp', encrypted: false }] }),
  };
  for (const [kind, attempt] of Object.entries(ways)) {
    const refusal = await attempt();
    expect(outcome(refusal)).toBe(REQUIRED);
    expect(await approve(refusal.body.error.details.approval_id, { minutes: 5 })).toMatchObject({ kind });
    expect(outcome(await attempt())).toBe('200');
  }
});

test('asking while the secret is being deleted is no server error', async () => {
  for (let round = 0; round < 10; round++) {
    const { id } = await guarded();
    const [asked] = await Promise.all([reveal(id), t.owner.ok('DELETE', `secrets/${id}`)]);
    expect(outcome(asked)).toBeOneOf([REQUIRED, '404 secret_not_found']);
  }
});

test('a denial is told to the agent, and cannot be turned into an approval', async () => {
  const { id } = await guarded();
  const approval = await ask(id);
  await t.owner.ok('POST', `approvals/${approval}/deny`);
  expect(outcome(await reveal(id))).toBe('403 approval_denied');
  expect(outcome(await t.owner.post(`approvals/${approval}/approve`))).toBe('409 conflict');
});

test('only the owner’s login session decides', async () => {
  const approval = await ask((await guarded()).id);
  const powerful = await t.owner.createToken(['admin', 'reveal', 'write']);
  for (const api of [token, powerful])
    expect(outcome(await api.post(`approvals/${approval}/approve`))).toBe('403 forbidden');
  expect(outcome(await (await t.vault.newUser({ admin: true })).post(`approvals/${approval}/approve`))).toBe(
    '404 not_found',
  );
  expect([
    (await token.ok('GET', `approvals/${approval}`)).status,
    outcome(await powerful.get(`approvals/${approval}`)),
  ]).toEqual(['pending', '404 not_found']);
});

test.each([
  ['ask', REQUIRED],
  ['never', '403 forbidden'],
])('%s covers every way to a value, and leaves scripts and the owner alone', async (rule, expected) => {
  const { id, version_id } = await guarded(rule);
  const ways = [
    await reveal(id),
    await token.post(`secrets/${id}/versions/${version_id}/reveal`),
    await token.patch(`secrets/${id}`, { fields: [{ name: 'password', encrypted: false, masked: false }] }),
    await token.patch(`secrets/${id}`, { fields: [{ name: 'password', encrypted: false }] }),
    await token.post(`secrets/${id}/totp`),
  ];
  expect(ways.map(outcome)).toEqual(times(5, () => expected));
  expect(outcome(await token.patch(`secrets/${id}`, { agent_reveal: 'allow' }))).toBe('403 forbidden');
  expect([await (await t.owner.createToken(['reveal'])).reveal(id), await t.owner.reveal(id)]).toMatchObject(
    times(2, () => ({ password: 'hunter2' })),
  );
});

test('a token can keep only so many requests waiting, and revoking it withdraws them', async () => {
  const user = await t.vault.newUser();
  const pushy = await user.createToken(['mcp', 'reveal']);
  const fields = times(25, (index) => ({ name: `f${index}`, value: '' }));
  const { id } = await user.createSecret({ allow_mcp: true, agent_reveal: 'ask', fields });
  const replies = await Promise.all(fields.map(({ name }) => reveal(id, { fields: [name] }, pushy)));
  expect(tally(replies.map(outcome))).toEqual({ [REQUIRED]: 20, '429 rate_limited': 5 });
  await user.ok('DELETE', `api-tokens/${pushy.id}`);
  expect((await user.ok('GET', 'inbox')).approvals).toBe(0);
});

test('requests and approvals expire', async () => {
  const [waiting, unused, short, long] = await Promise.all(times(4, () => guarded()));
  const stale = await ask(waiting.id);
  await approve(await ask(unused.id));
  await approve(await ask(short.id), { minutes: 10 });
  await approve(await ask(long.id), { minutes: 60 });
  await t.vault.restart(clockShiftedBy(16 * MINUTE));
  expect((await t.owner.post(`approvals/${stale}/approve`)).body.error).toMatchObject({
    code: 'conflict',
    details: { status: 'expired' },
  });
  expect(await ask(waiting.id)).not.toBe(stale);
  expect((await Promise.all([unused, short, long].map(({ id }) => reveal(id)))).map(outcome)).toEqual([
    REQUIRED,
    REQUIRED,
    '200',
  ]);
});
