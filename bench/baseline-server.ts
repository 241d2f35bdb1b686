// The least that a reveal could be: one prepared statement, one decryption, no authentication.
import { createDecipheriv, randomBytes, randomUUID } from 'node:crypto';
import Fastify from 'fastify';
import pg from 'pg';
import { encrypt } from '../src/crypto/seal.ts';

const { DATABASE_URL, PORT, SECRETS, VALUE = '' } = process.env;
const pool = new pg.Pool({ connectionString: DATABASE_URL, max: 10 });
const key = randomBytes(32);
const associated = Buffer.from('[]');

await pool.query(`
  create table baseline_secrets (id integer primary key, title text not null, box bytea not null);
  create table baseline_events (
    id uuid primary key, secret_id integer not null, action text not null, created_at timestamptz not null default now())`);
await pool.query(
  `insert into baseline_secrets select n, 'Secret ' || n, $1 from generate_series(0, $2::int) as n`,
  [encrypt(key, Buffer.from(VALUE), []), SECRETS],
);
await pool.query('analyze baseline_secrets');

const REVEAL = {
  name: 'reveal',
  text: `
    with found as (select id, title, box from baseline_secrets where id = $1),
    recorded as (insert into baseline_events (id, secret_id, action) select $2, id, 'revealed' from found)
    select * from found`,
};

const app = Fastify();
app.post<{ Params: { id: string } }>('/reveal/:id', async ({ params }) => {
  const { rows } = await pool.query({ ...REVEAL, values: [params.id, randomUUID()] });
  const { id, title, box } = rows[0] as { id: number; title: string; box: Buffer };
  const decipher = createDecipheriv('aes-256-gcm', key, box.subarray(0, 12));
  decipher.setAAD(associated).setAuthTag(box.subarray(-16));
  return {
    id,
    title,
    value: Buffer.concat([decipher.update(box.subarray(12, -16)), decipher.final()]).toString(),
  };
});
await app.listen({ host: '127.0.0.1', port: Number(PORT) });
console.error(`The baseline is running at port ${PORT}`);
