// Every kind of write at once, on the same few rows, so that each pair of operations meets in either order.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeadlock } from '../src/db/pool.ts';
import { outcome, type Api, type TokenApi } from '../tests/support/api.ts';
import { failuresLoggedBy } from '../tests/support/processes.ts';
import { startVault, type Vault } from '../tests/support/vault.ts';
import { seededRandom, type Random } from './random.ts';
import { check, type Run } from './report.ts';

const WORKERS = 24;
const SLOTS = 3;

type Move = () => Promise<unknown>;

/** A caller whose every reply is counted. */
type Send = (
  as: Api,
  method: string,
  path: string,
  body?: object,
) => Promise<Record<string, unknown> | undefined>;

async function movesOf(owner: Api, send: Send, random: Random): Promise<Move[]> {
  const fields = (): object[] => [
    { name: 'a', value: `${random.below(1e9)}` },
    { name: 'b', value: 'kept' },
  ];
  const draft = (): object => ({
    title: 'Contested',
    allow_mcp: true,
    agent_reveal: 'ask',
    fields: fields(),
  });
  const newAgent = (): Promise<TokenApi> => owner.createToken(['mcp', 'read', 'reveal', 'write']);
  const secrets: unknown[] = [];
  const agents: TokenApi[] = [];
  for (let slot = 0; slot < SLOTS; slot++) {
    secrets.push((await owner.createSecret(draft())).id);
    agents.push(await newAgent());
  }
  const secret = (): string => `secrets/${String(random.pick(secrets))}`;
  const agent = (): TokenApi => random.pick(agents);

  async function answer(list: string, verb: string, body?: object): Promise<void> {
    const page = await send(owner, 'GET', `${list}?status=pending`);
    const item = random.pick((page?.items ?? []) as ({ id: string } | undefined)[]);
    if (item) await send(owner, 'POST', `${list}/${item.id}/${verb}`, body);
  }
  async function replaceSecret(slot: number): Promise<void> {
    await send(owner, 'DELETE', `secrets/${String(secrets[slot])}`);
    secrets[slot] = (await send(owner, 'POST', 'secrets', draft()))?.id;
  }
  async function replaceAgent(slot: number): Promise<void> {
    await send(owner, 'DELETE', `api-tokens/${agents[slot]?.id}`);
    agents[slot] = await newAgent();
  }
  async function startAfresh(): Promise<void> {
    await send(owner, 'DELETE', 'account-data');
    await Promise.all([...secrets.keys()].flatMap((slot) => [replaceSecret(slot), replaceAgent(slot)]));
  }
  const askToReveal: Move = () =>
    send(agent(), 'POST', `${secret()}/reveal`, { fields: [random.pick(['a', 'b'])] });
  const document = { format: 'gnexus-creds-export', version: 1 };

  return [
    ...Array.from({ length: 6 }, () => askToReveal),
    () => send(owner, 'POST', `${secret()}/reveal`),
    () => send(owner, 'PATCH', secret(), { fields: fields() }),
    () => send(owner, 'PATCH', secret(), { status: random.pick(['actual', 'outdated']) }),
    () => send(agent(), 'PATCH', secret(), { fields: [{ name: 'a' }, { name: 'b', encrypted: false }] }),
    () => send(agent(), 'POST', 'secret-requests', { title: `${random.below(9)}`, fields: [{ name: 'a' }] }),
    () => answer('approvals', 'approve'),
    () => answer('approvals', 'deny'),
    () => answer('secret-requests', 'fulfil', draft()),
    () => answer('secret-requests', 'decline'),
    () => send(owner, 'POST', 'import', { ...document, secrets: [{ title: 'Imported', fields: fields() }] }),
    () => send(owner, 'GET', `${secret()}/versions`),
    () => send(owner, 'GET', 'export'),
    () => replaceSecret(random.below(SLOTS)),
    () => replaceAgent(random.below(SLOTS)),
    async () => random.chance(0.3) && startAfresh(),
  ];
}

/** A credential's time of use is stored once a minute. This makes it due all the time. */
async function ageCredentials(vault: Vault): Promise<void> {
  await vault.sql(
    `update api_tokens set last_used_at = null
     where id = (select id from api_tokens where last_used_at is not null order by created_at desc limit 1)`,
  );
  await vault.sql("update login_sessions set last_seen_at = now() - interval '2 minutes'");
  await sleep(20);
}

export async function races({ quick, seed, defer }: Run): Promise<void> {
  const vault = await startVault();
  defer(vault.stop);
  const owner = await vault.signIn();
  const random = seededRandom(seed);
  const counts = new Map<string, number>();
  const send: Send = async (as, method, path, body) => {
    const reply = await as.send(method, path, body);
    const seen = `${outcome(reply)}: ${method} ${path.replace(/[0-9a-f-]{36}/, ':id')}`;
    counts.set(seen, (counts.get(seen) ?? 0) + 1);
    return reply.body;
  };
  const moves = await movesOf(owner, send, random);

  const deadline = Date.now() + (quick ? 6000 : 60_000);
  const repeat = async (move: Move): Promise<void> => {
    while (Date.now() < deadline) await move();
  };
  await Promise.all([
    // PostgreSQL may pick this outside writer to break a deadlock, which is no fault of the server's.
    repeat(() =>
      ageCredentials(vault).catch((error: unknown) => assert.ok(isDeadlock(error), error as Error)),
    ),
    ...Array.from({ length: WORKERS }, () => repeat(() => random.pick(moves)())),
  ]);

  await check('writes that collide get an answer, and never a 5xx', async () => {
    const failed = [...counts].filter(([seen]) => /^(5|400|422)/.test(seen));
    assert.ok(failed.length === 0, `${failed.join('\n')}\n${failuresLoggedBy(vault.server).join('\n')}`);
    assert.deepEqual(failuresLoggedBy(vault.server), []);
    return `${[...counts.values()].reduce((sum, count) => sum + count)} requests`;
  });
  await check('no revoked token has a request waiting, totals add up, and the chain verifies', async () => {
    const orphans = await vault.sql(
      `select from api_tokens where revoked_at is not null
       and id in (select api_token_id from approvals union select api_token_id from secret_requests)`,
    );
    assert.equal(orphans.length, 0, 'A request outlived the revocation of its token.');
    const [{ stored }] = await vault.sql('select count(*)::int as stored from secrets');
    assert.equal((await owner.ok('GET', 'secrets')).total, stored);
    assert.equal((await vault.cli(['audit', 'verify'])).code, 0);
  });
}
