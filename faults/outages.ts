import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { SCOPES } from '../src/contract/vocabulary.ts';
import { outcome, type Reply } from '../tests/support/api.ts';
import { waitFor } from '../tests/support/processes.ts';
import { createDatabase, queryAt, startVault } from '../tests/support/vault.ts';
import { startRelay } from '../tests/survival/relay.ts';
import { checkLedger } from './ledger.ts';
import { callTool, startLoad } from './mixed-load.ts';
import { check, type Run } from './report.ts';

const VALUE = 'value-that-must-stay-inside';

export async function outages(run: Run): Promise<void> {
  await databaseAway(run);
  await auditUnwritable(run);
}

async function databaseAway({ quick, seed, defer }: Run): Promise<void> {
  const database = await createDatabase();
  const relay = await startRelay(database);
  defer(relay.close);
  const vault = await startVault({ GNEXUS_CREDS_DATABASE_URL: relay.url });
  defer(vault.stop);
  const owner = await vault.signIn();
  const script = await owner.createToken([...SCOPES]);
  const { id } = await owner.createSecret();
  const load = startLoad([vault.url], script.token, seed);
  defer(load.stop);

  const survives = (leave: () => unknown, comeBack: () => unknown) => async (): Promise<string> => {
    await load.progress(50);
    await leave();
    const left = performance.now();
    try {
      const replies = await Promise.all([
        vault.anonymous.get('/ready'),
        owner.get('secrets'),
        script.post(`secrets/${id}/reveal`),
        script.post('secrets', { title: 'Meanwhile', fields: [{ name: 'password', value: VALUE }] }),
        script.post('/mcp', { jsonrpc: '2.0', id: 1, method: 'ping' }),
      ]);
      assert.deepEqual(new Set(replies.map(outcome)), new Set(['503 unavailable']));
      assert.ok(replies.every((reply) => reply.headers.has('retry-after')));
      assert.equal((await vault.anonymous.get('/health')).status, 200);
    } finally {
      await comeBack();
    }
    const refusedAfter = (performance.now() - left) / 1000;
    await waitFor('/ready', async () => (await vault.anonymous.get('/ready')).status === 200);
    await load.progress(50);
    return `refused within ${refusedAfter.toFixed(1)} s`;
  };

  const name = new URL(database).pathname.slice(1);
  const administer = (text: string): Promise<unknown> => queryAt(process.env.TEST_DATABASE_URL ?? '', text);
  const shutOut = async (): Promise<void> => {
    await administer(`alter database ${name} allow_connections false`);
    await administer(
      `select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = '${name}'`,
    );
  };
  await check('connections are cut: 503, then recovery', survives(relay.cut, relay.restore));
  await check(
    'PostgreSQL ends every session and takes no new one: 503, then recovery',
    survives(shutOut, () => administer(`alter database ${name} allow_connections true`)),
  );
  if (!quick)
    await check('the network falls silent: 503, then recovery', survives(relay.silence, relay.restore));
  await load.stop();
  await checkLedger(vault, owner, load.ledger, ['503 unavailable']);
}

async function auditUnwritable({ defer }: Run): Promise<void> {
  let outboundCalls = 0;
  const upstream = createServer((_, response) => response.end(String(++outboundCalls))).listen(
    0,
    '127.0.0.1',
  );
  defer(() => upstream.close());
  await once(upstream, 'listening');
  const origin = `http://127.0.0.1:${(upstream.address() as AddressInfo).port}`;

  const vault = await startVault({
    SECRETS_FEATURE_ENABLED: 'true',
    GNEXUS_CREDS_ALLOW_PRIVATE_BINDINGS: 'true',
  });
  defer(vault.stop);
  const owner = await vault.signIn({ company: 'Example' });
  const script = await owner.createToken([...SCOPES]);
  const { id, version_id } = await owner.createSecret({
    allow_mcp: true,
    fields: [
      { name: 'password', value: VALUE },
      { name: 'totp', value: 'otpauth://totp/example?secret=JBSWY3DPEHPK3PXP' },
    ],
    bindings: [{ origin, field: 'password', inject: { type: 'bearer' }, allow_private: true }],
  });
  await owner.ok('POST', '/api/secrets', { slug: 'shared', value: VALUE });

  const visible = { fields: [{ name: 'password', encrypted: false, masked: false }] };
  const waysOut: Record<string, () => Promise<Reply>> = {
    'a reveal in the web app': () => owner.post(`secrets/${id}/reveal`),
    'a reveal by token': () => script.post(`secrets/${id}/reveal`),
    'a reveal of a version': () => script.post(`secrets/${id}/versions/${version_id}/reveal`),
    'a one-time code': () => script.post(`secrets/${id}/totp`),
    'an outbound call': () => script.post(`secrets/${id}/use`, { url: `${origin}/` }),
    'an export': () => script.post('export'),
    'a company secret': () => owner.get('/api/secrets/shared'),
    'making a field visible': () => script.patch(`secrets/${id}`, visible),
  };

  await check('with the audit table unwritable, no value leaves and nothing changes', async () => {
    await vault.sql('alter table audit_events add constraint unwritable check (false) not valid');
    for (const [way, send] of Object.entries(waysOut)) {
      const { status, text } = await send();
      assert.ok(status === 503 && !text.includes(VALUE), `${way} answered ${status}`);
    }
    await assert.rejects(callTool(script, 'reveal_secret', { secret_id: id }), /unavailable/);
    assert.equal(outcome(await script.delete(`secrets/${id}`)), '503 unavailable');
    assert.equal(outboundCalls, 0);
    assert.equal((await script.ok('GET', `secrets/${id}`)).revision, 1);
    assert.ok(!(vault.server.stdout + vault.server.stderr).includes(VALUE), 'The value is in the log.');
    return `${Object.keys(waysOut).length + 1} ways out`;
  });

  await check('once it is writable, each of them works again and the chain verifies', async () => {
    await vault.sql('alter table audit_events drop constraint unwritable');
    for (const [way, send] of Object.entries(waysOut)) assert.equal((await send()).status, 200, way);
    assert.equal((await owner.ok('GET', 'audit-events/verification')).ok, true);
  });
}
