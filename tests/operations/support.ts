import pg from 'pg';
import type { Api } from '../support/api.ts';
import { waitFor } from '../support/processes.ts';
import type { Vault } from '../support/vault.ts';

const AWKWARD = 'NUL \0, "quotes", \\ \u2028 😀\r\n';
const PASSPHRASE = 'an inner layer';

/** Fills a vault with secrets of every kind. Returns a function that opens each version and describes what it finds. */
export async function fillVault(owner: Api) {
  const fields = (value: string) => [
    { name: 'password', value },
    { name: 'user', value, encrypted: false },
  ];
  const plain = await owner.createSecret({
    title: 'Ключ \u2028 {a,b}',
    tags: ['NULL', 'a "b", c'],
    fields: fields(AWKWARD),
  });
  for (const value of ['second', 'x'.repeat(65_536)])
    await owner.ok('PATCH', `secrets/${plain.id}`, { fields: fields(value) });
  const locked = await owner.createSecret({ passphrase: PASSPHRASE });
  await owner.ok('POST', '/api/secrets', { slug: 'shared', value: 'of the company' });
  const token = await owner.createToken(['read', 'reveal', 'admin']);
  await token.get('secrets/unknown');

  return async () => {
    const { items: versions } = await token.ok('GET', `secrets/${plain.id}/versions`);
    const values = [];
    for (const { id } of versions)
      values.push((await token.ok('POST', `secrets/${plain.id}/versions/${id}/reveal`)).fields[0].value);
    const { items, total } = await token.ok('GET', `secrets?q=${encodeURIComponent('ключ')}`);
    return {
      values,
      locked: await token.reveal(locked.id, { passphrase: PASSPHRASE }),
      company: (await token.ok('GET', '/api/secrets/shared')).value,
      found: [total, items[0].title, items[0].tags, items[0].created_at === plain.created_at],
      total: (await token.ok('GET', 'secrets?limit=1')).total,
    };
  };
}

export const EVERYTHING = {
  values: ['x'.repeat(65_536), 'second', AWKWARD],
  locked: { password: 'hunter2' },
  company: 'of the company',
  found: [1, 'Ключ \u2028 {a,b}', ['NULL', 'a "b", c'], true],
  total: 2,
};

/** Holds the locks that `statement` takes, to stop another process at a known point. */
export async function holdLock(vault: Vault, statement: string) {
  const client = new pg.Client({ connectionString: vault.env.GNEXUS_CREDS_DATABASE_URL });
  await client.connect();
  await client.query(`begin; ${statement}`);
  const blocked = `select pid from pg_stat_activity where ${(client as any).processID} = any(pg_blocking_pids(pid))`;
  return {
    /** The process id of the connection that ran into them. */
    blocked: async (): Promise<number> =>
      (await waitFor('the lock to be hit', async () => (await vault.sql(blocked))[0])).pid,
    release: () => client.end(),
  };
}
