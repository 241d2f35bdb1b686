import { describe, expect, test } from 'vitest';
import { apiClient, outcome } from '../support/api.ts';
import { DAY, fromNow, times, useVault } from '../support/fixture.ts';
import { clockShiftedBy } from '../support/processes.ts';
import { startVault } from '../support/vault.ts';

const t = useVault();

test('each change has its event, with who, from where and what changed', async () => {
  const user = await t.vault.newUser();
  const token = await user.createToken(['read', 'write']);
  const { id } = await token.createSecret({ title: 'Before' });
  await token.patch(
    `secrets/${id}`,
    { title: 'After', status: 'outdated', archived: true },
    { 'user-agent': 'script/1', 'x-forwarded-for': '203.0.113.9' },
  );
  await token.ok('PATCH', `secrets/${id}`, { archived: false });
  await token.ok('GET', 'secrets?q=after');
  await user.ok('POST', 'export');
  await user.ok('DELETE', `api-tokens/${token.id}`);
  await user.ok('DELETE', 'account-data');

  const events = (await user.events()).reverse();
  expect(events.map((event) => `${event.channel} ${event.action}`)).toEqual([
    ...['ui session.started', 'ui api_token.created', 'rest secret.created', 'rest secret.metadata_updated'],
    ...['rest secret.status_changed', 'rest secret.archived', 'rest secret.unarchived', 'ui export.created'],
    ...['ui api_token.revoked', 'ui account_data.deleted'],
  ]);
  expect(events[3]).toMatchObject({
    actor_user_id: (await user.ok('GET', 'me')).id,
    api_token_id: token.id,
    secret_id: id,
    ip: '127.0.0.1',
    user_agent: 'script/1',
    details: { token_name: 'read+write', diff: { title: { from: 'Before', to: 'After' } } },
  });
  expect(await user.events('channel=rest&action=secret.archived')).toHaveLength(1);
  expect(await user.events(`from=${fromNow(DAY)}`)).toEqual([]);
  expect(await user.events(`from=${events[0].created_at}&to=${fromNow(0).slice(0, 10)}`)).toHaveLength(10);
  expect(await user.ok('GET', 'audit-events?offset=8&limit=5')).toMatchObject({
    total: 10,
    items: [events[1], events[0]],
  });
});

test('concurrent reveals each get an event, and share commits', async () => {
  const { id } = await t.owner.createSecret();
  await Promise.all(times(100, () => t.owner.reveal(id)));
  const [{ events, commits }] = await t.vault.sql(
    "select count(*)::int as events, count(distinct xmin::text)::int as commits from audit_events where secret_id = $1 and action = 'secret.revealed'",
    [id],
  );
  expect(events).toBe(100);
  expect(commits).toBeLessThan(100);
});

test('repeated failures are one event with a count, whatever ids they try', async () => {
  const user = await t.vault.newUser();
  const token = await user.createToken(['reveal']);
  const closed = await user.createSecret({ title: 'Closed', allow_rest_api: false });
  await Promise.all(times(30, () => token.post(`secrets/${crypto.randomUUID()}/reveal`)));
  for (let attempt = 0; attempt < 3; attempt++) await token.post(`secrets/${closed.id}/reveal`);
  await user.ok('DELETE', `api-tokens/${token.id}`);
  await Promise.all(times(5, () => token.get('me')));
  expect(await user.events('action=access.failed')).toMatchObject([
    { api_token_id: token.id, details: { code: 'token_revoked', count: 5 } },
    {
      secret_id: closed.id,
      details: { operation: 'reveal_secret', code: 'secret_not_found', title: 'Closed', count: 3 },
    },
    { secret_id: null, details: { count: 30 } },
  ]);
  await Promise.all(
    times(40, (index) => apiClient(t.vault.url, { authorization: `Bearer junk${index}` }).get('me')),
  );
  expect(await t.vault.sql('select fold_count from audit_events where actor_user_id is null')).toEqual([
    { fold_count: 40 },
  ]);
});

test('no value leaves, and nothing changes, while the event cannot be written', async () => {
  const { id } = await t.owner.createSecret({ title: 'Unchanged' });
  await t.owner.reveal(id);
  await t.vault.sql('alter table audit_events add constraint refuse check (seq < 0) not valid');
  const replies = [
    await t.owner.post(`secrets/${id}/reveal`),
    await t.owner.post('export'),
    await t.owner.patch(`secrets/${id}`, { title: 'X' }),
  ];
  await t.vault.sql('alter table audit_events drop constraint refuse');
  expect(replies.map(outcome)).toEqual(times(3, () => '503 unavailable'));
  expect((await t.owner.ok('POST', `secrets/${id}/reveal`)).title).toBe('Unchanged');
  expect(await t.vault.cli(['audit', 'verify'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('intact'),
  });
});

describe('someone with the database but not the master key', () => {
  const CHAIN = 'chain_id = :chain';
  test.each([
    [
      'edits details',
      `update audit_events set details = '{"title":"Else"}' where ${CHAIN} and seq = 3`,
      /edited/,
    ],
    ['edits an address', `update audit_events set ip = '192.0.2.1' where ${CHAIN} and seq = 3`, /edited/],
    [
      'edits a time',
      `update audit_events set created_at = created_at - interval '1 ms' where ${CHAIN} and seq = 3`,
      /edited/,
    ],
    ['edits a count', `update audit_events set fold_count = 1 where ${CHAIN} and fold_count = 2`, /count/],
    ['removes an event', `delete from audit_events where ${CHAIN} and seq = 3`, /removed/],
    ['removes the newest', `delete from audit_events where ${CHAIN} and seq = 6`, /removed/],
    ['removes them all', `delete from audit_events where ${CHAIN}`, /removed/],
    [
      'removes the newest and winds the head back',
      `delete from audit_events where ${CHAIN} and seq = 6;
       update audit_chains set last_seq = 5, link = (select mac from audit_events where ${CHAIN} and seq = 5) where id = :chain`,
      /removed/,
    ],
    [
      'fakes a pruning',
      `update audit_chains set pruned_seq = 2, pruned_mac = (select mac from audit_events where ${CHAIN} and seq = 2) where id = :chain;
       delete from audit_events where ${CHAIN} and seq <= 2`,
      /not by pruning/,
    ],
    [
      'swaps two events',
      `update audit_events set seq = -seq where ${CHAIN} and seq in (3, 4); update audit_events set seq = 7 + seq where ${CHAIN} and seq < 0`,
      /moved/,
    ],
    [
      'backdates events so that pruning takes them',
      `update audit_events set created_at = created_at - interval '2 years' where ${CHAIN}`,
      /edited/,
    ],
  ])('%s: it shows, and still does after later activity', async (name, tampering, problem) => {
    const user = await t.vault.newUser();
    const { id } = await user.createSecret();
    const fail = () => user.get('secrets/unknown');
    for (const step of [() => user.reveal(id), () => user.reveal(id), fail, fail, () => user.reveal(id)])
      await step();
    expect(await user.ok('GET', 'audit-events/verification')).toMatchObject({ ok: true, events: 6 });

    const [{ chain_id }] = await t.vault.sql('select chain_id from audit_events where secret_id = $1', [id]);
    await t.vault.sql(tampering.replaceAll(':chain', `'${chain_id}'`));
    const problems = async () => JSON.stringify((await user.ok('GET', 'audit-events/verification')).problems);
    expect(await problems()).toMatch(problem);
    await user.reveal(id);
    await fail();
    if (name.includes('pruning')) await t.vault.cli(['audit', 'prune']);
    expect(await problems()).toMatch(problem);
  });

  test('the command names the broken chains and fails', async () => {
    await t.vault.sql('delete from audit_chains where id = (select vault_id from users where subject = $1)', [
      'owner',
    ]);
    const { code, stdout } = await t.vault.cli(['audit', 'verify']);
    expect(code).toBe(1);
    expect(stdout).toMatch(/chain of user owner is broken:\n.*record of this chain was removed/);
  });
});

test('the server prunes events after a year, and the chain still verifies', async () => {
  const vault = await startVault();
  const { id } = await (await vault.signIn()).createSecret();
  const token = await (await vault.signIn()).createToken(['admin', 'reveal']);
  await vault.restart(clockShiftedBy(200 * DAY));
  await token.reveal(id);
  await vault.restart(clockShiftedBy(367 * DAY));
  await expect.poll(async () => (await token.ok('GET', 'audit-events')).total, { timeout: 20_000 }).toBe(1);
  await token.reveal(id);
  expect(await token.ok('GET', 'audit-events/verification')).toMatchObject({ ok: true, events: 2 });
  expect((await vault.cli(['audit', 'prune'], clockShiftedBy(800 * DAY))).stdout).toContain(
    'Removed 2 events',
  );
  expect((await vault.cli(['audit', 'verify'])).code).toBe(0);
  await vault.stop();
});
