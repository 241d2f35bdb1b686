// Each test holds row locks from outside, to stop a request at the very point where another one could overtake it.
import { expect, test } from 'vitest';
import { outcome } from '../support/api.ts';
import { times, useVault } from '../support/fixture.ts';
import { holdLock } from '../support/locks.ts';
import { waitFor } from '../support/processes.ts';

const t = useVault();

/** In a deadlock, PostgreSQL never picks this holder as the victim. */
async function holding(text: string, values: unknown[] = []) {
  const holder = await holdLock(t.vault, "set local deadlock_timeout = '1h'");
  await holder.query(text, values);
  return holder;
}

const untilWaiting = (count: number) =>
  waitFor(`${count} to wait for a lock`, async () => {
    const waiting = await t.vault.sql(
      "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'",
    );
    return waiting.length >= count;
  });

const guarded = () => t.owner.createSecret({ allow_mcp: true, agent_reveal: 'ask' });

test('a request does not wait to store its time of use, and a later one stores it', async () => {
  const token = await t.owner.createToken(['read']);
  const writer = await holding('update api_tokens set name = name where id = $1', [token.id]);
  const replies = await Promise.all(times(10, () => token.get('secrets')));
  expect(replies.map(outcome)).toEqual(times(10, () => '200'));
  await writer.query('commit');

  await token.ok('GET', 'secrets');
  const { items } = await t.owner.ok('GET', 'api-tokens');
  expect(items.find(({ id }: any) => id === token.id).last_used_at).toEqual(expect.any(String));
});

test('a write that loses a deadlock is made again, once', async () => {
  const { id } = await t.owner.createSecret();
  const gate = await holding('select from secret_versions where secret_id = $1 for update', [id]);
  const deletion = t.owner.delete(`secrets/${id}`);
  await untilWaiting(1);
  const rival = await holding('select from audit_chains for update');
  const rivalDone = rival.query('select from secrets where id = $1 for update', [id]);
  await untilWaiting(2);
  await gate.query('commit');
  await rivalDone;
  await rival.query('commit');

  expect(outcome(await deletion)).toBe('204');
  expect((await t.owner.events('action=secret.deleted')).filter((e) => e.secret_id === id)).toHaveLength(1);
});

test('a token that is revoked while it asks leaves no request behind', async () => {
  const agent = await t.owner.createToken(['mcp', 'reveal']);
  const { id } = await guarded();
  const gate = await holding('select from secrets where id = $1 for update', [id]);
  const asking = agent.post(`secrets/${id}/reveal`);
  await untilWaiting(1);
  await t.owner.ok('DELETE', `api-tokens/${agent.id}`);
  await gate.query('commit');

  expect(outcome(await asking)).toBe('401 unauthorized');
  expect((await t.owner.ok('GET', 'inbox')).approvals).toBe(0);
});

test('a token that is deleted while it asks for a secret gets a 401', async () => {
  const agent = await t.owner.createToken(['mcp', 'read', 'write']);
  await agent.ok('GET', 'secrets');
  const deletion = await holding('delete from api_tokens where id = $1', [agent.id]);
  const asking = agent.post('secret-requests', { title: 'Missing', fields: [{ name: 'key' }] });
  await untilWaiting(1);
  await deletion.query('commit');
  expect(outcome(await asking)).toBe('401 unauthorized');
});

test('an approval is still good after the update that it was for meets a conflict', async () => {
  const agent = await t.owner.createToken(['mcp', 'reveal', 'write']);
  const { id, revision } = await guarded();
  const fields = [{ name: 'password', encrypted: false }];
  const { approval_id } = (await agent.patch(`secrets/${id}`, { fields })).body.error.details;
  await t.owner.ok('POST', `approvals/${approval_id}/approve`);

  const rival = await holding('update secrets set revision = revision + 1 where id = $1', [id]);
  const update = agent.patch(`secrets/${id}`, { fields, expected_revision: revision });
  await untilWaiting(1);
  await rival.query('commit');
  expect(outcome(await update)).toBe('409 revision_conflict');
  expect(outcome(await agent.patch(`secrets/${id}`, { fields }))).toBe('200');
});
