// Over HTTP this collision is too rare to provoke, so the test calls the writer itself, as several servers would.
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { openExpressLane } from '../../src/db/express-lane.ts';
import { noteUse } from '../../src/identity/note-use.ts';
import { times, useVault } from '../support/fixture.ts';

const t = useVault();

test('storing a token’s time of use never deadlocks, while foreign keys hold it and its user', async () => {
  const { id } = await t.owner.createToken(['read']);
  const url = t.vault.env.GNEXUS_CREDS_DATABASE_URL!;
  const express = openExpressLane(url);
  const referrer = new pg.Client({ connectionString: url });
  await referrer.connect();
  onTestFinished(async () => void (await Promise.all([express.close(), referrer.end()])));

  let busy = true;
  const referring = (async () => {
    while (busy) {
      for (const step of ['begin', 'select from users, api_tokens for key share', 'commit'])
        await referrer.query(step);
    }
  })();
  const failures: string[] = [];
  await Promise.all(
    times(6, async () => {
      for (let turn = 0; turn < 1000; turn++) {
        await noteUse(express, 'token', { id, lastNoted: null, everyMs: -1000 }).catch((error) =>
          failures.push(error.message),
        );
      }
    }),
  );
  busy = false;
  await referring;
  expect(failures).toEqual([]);
  expect((await t.owner.ok('GET', 'api-tokens')).items[0].last_used_at).toEqual(expect.any(String));
});
