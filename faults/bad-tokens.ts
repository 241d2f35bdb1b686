import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { outcome } from '../tests/support/api.ts';
import { startVault } from '../tests/support/vault.ts';
import { check, type Run } from './report.ts';

const CONNECTIONS = 32;
/** One event for each token, channel and cause, twice if the flood crosses a window. */
const MAX_EVENTS = 12;

const hex = (bytes: number): string => randomBytes(bytes).toString('hex');

export async function badTokens({ quick, defer }: Run): Promise<void> {
  // The default limit, so that a flood which counted against the owner would show.
  const vault = await startVault({ GNEXUS_CREDS_RATE_LIMIT_MAX_SENSITIVE_REQUESTS: '' });
  defer(vault.stop);
  const owner = await vault.signIn();
  const [script, revoked] = [await owner.createToken(['reveal']), await owner.createToken(['reveal'])];
  await owner.ok('DELETE', `api-tokens/${revoked.id}`);
  const { id } = await owner.createSecret();

  const guesses = [
    () => hex(20),
    () => `gcr_${hex(8)}_${hex(32)}`,
    () => script.token.slice(0, -64) + hex(32),
    () => revoked.token,
  ];
  const rounds = quick ? 6 : 80;
  const total = rounds * CONNECTIONS * guesses.length;
  const outcomes = new Set<string>();
  const flood = Promise.all(
    Array.from({ length: CONNECTIONS }, async () => {
      for (let round = 0; round < rounds; round++) {
        for (const guess of guesses) {
          const headers = { authorization: `Bearer ${guess()}`, 'user-agent': hex(8) };
          const path = round % 2 === 0 ? `secrets/${id}/reveal` : '/mcp';
          outcomes.add(await vault.anonymous.post(path, {}, headers).then(outcome, String));
        }
      }
    }),
  );

  await check('the owner, and the token being guessed at, work during and after a flood', async () => {
    for (let turn = 0; turn < 20; turn++) await Promise.all([owner.reveal(id), script.reveal(id)]);
    await flood;
    await Promise.all([owner.reveal(id), script.reveal(id), vault.signIn()]);
  });
  await flood;
  await check(`${total} bad tokens get 401, and are all counted in a few events`, async () => {
    assert.deepEqual(outcomes, new Set(['401 unauthorized']));
    const [{ events, counted }] = await vault.sql(
      "select count(*)::int as events, sum(fold_count)::int as counted from audit_events where action = 'access.failed'",
    );
    assert.ok(events <= MAX_EVENTS, `They made ${events} events.`);
    assert.equal(counted, total);
    assert.equal((await vault.cli(['audit', 'verify'])).code, 0);
    return `${events} events`;
  });
}
