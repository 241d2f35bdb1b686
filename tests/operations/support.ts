import { expect } from 'vitest';
import type { Api } from '../support/api.ts';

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
  await owner.createSecret({ passphrase: PASSPHRASE });
  await owner.ok('POST', '/api/secrets', { slug: 'shared', value: 'of the company' });
  const token = await owner.createToken(['read', 'reveal', 'admin']);
  await token.get('secrets/unknown');

  return async () => {
    expect((await token.ok('GET', `secrets/${plain.id}`)).created_at).toBe(plain.created_at);
    return {
      ...(await openPersonalSecrets(token)),
      company: (await token.ok('GET', '/api/secrets/shared')).value,
    };
  };
}

export async function openPersonalSecrets(api: Api) {
  const { items, total } = await api.ok('GET', `secrets?q=${encodeURIComponent('ключ')}`);
  const [{ id, title, tags }] = items;
  const values = [];
  for (const version of (await api.ok('GET', `secrets/${id}/versions`)).items)
    values.push((await api.ok('POST', `secrets/${id}/versions/${version.id}/reveal`)).fields[0].value);
  const all = await api.ok('GET', 'secrets');
  return {
    values,
    locked: await api.reveal(all.items.find((item) => item.has_passphrase).id, { passphrase: PASSPHRASE }),
    found: [total, title, tags],
    total: all.total,
  };
}

export const EVERYTHING = {
  values: ['x'.repeat(65_536), 'second', AWKWARD],
  locked: { password: 'hunter2' },
  company: 'of the company',
  found: [1, 'Ключ \u2028 {a,b}', ['NULL', 'a "b", c']],
  total: 2,
};
