import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Api } from '../support/api.ts';
import { times } from '../support/fixture.ts';
import { createDatabase, startVault, type Vault } from '../support/vault.ts';

describe.each([
  ['UTF-8', ''],
  ['the C locale with no encoding', "template template0 encoding 'SQL_ASCII' lc_ctype 'C' lc_collate 'C'"],
])('on a database in %s', (_, options) => {
  let vault: Vault;
  let owner: Api;
  const list = (query: Record<string, string>, as = owner) =>
    as.ok('GET', `secrets?${new URLSearchParams(query)}`);
  const titles = async (query: Record<string, string>, as = owner) =>
    (await list(query, as)).items.map((item) => item.title);

  beforeAll(async () => {
    vault = await startVault({ GNEXUS_CREDS_DATABASE_URL: await createDatabase(options) });
    owner = await vault.signIn();
    const fields = [
      { name: 'host', value: 'db.internal', encrypted: false },
      { name: 'pin', value: 'maskedpin', encrypted: false, masked: true },
      { name: 'passphrase', value: 'sealedword' },
    ];
    await owner.createSecret({
      title: 'Postgres',
      category: 'Infra',
      tags: ['db', 'prod'],
      fields,
      allow_mcp: true,
      agent_reveal: 'never',
    });
    await owner.createSecret({
      title: 'Backup',
      purpose: 'Nightly postgres dump',
      category: 'Infra',
      tags: ['db'],
      status: 'outdated',
    });
    await owner.createSecret({ title: 'Café Straße Łódź', notes: '100% a_b c\\d', category: 'Éducation' });
    await owner.createSecret({ title: 'Ёлка ΟΔΌΣ 東京 İzmir', source: 'https://shop.example' });
    await owner.createSecret({ title: 'Old postgres', archived: true, category: 'Attic' });
  });
  afterAll(() => vault.stop());

  test.each([
    ['postgres', ['Postgres', 'Backup']],
    ['DUMP  gres', ['Backup']],
    ['postgres café', []],
    ['prod', ['Postgres']],
    ['db.inter', ['Postgres']],
    ['maskedpin', ['Postgres']],
    ['passphrase', ['Postgres']],
    ['sealedword', []],
    ['shop.example', ['Ёлка ΟΔΌΣ 東京 İzmir']],
    ['cafe STRASSE lodz', ['Café Straße Łódź']],
    ['cafe\u0301 STRAẞE', ['Café Straße Łódź']],
    ['елка οδος 京 izmir', ['Ёлка ΟΔΌΣ 東京 İzmir']],
    ['%', ['Café Straße Łódź']],
    ['_', ['Café Straße Łódź']],
    ['\\', ['Café Straße Łódź']],
    ["'; drop table secrets; --", []],
  ])('%j finds %j', async (q, expected) => {
    expect(await list({ q })).toMatchObject({
      total: expected.length,
      items: expected.map((title) => ({ title })),
    });
  });

  test('filters and sorting combine', async () => {
    expect(await titles({ category: 'Infra', sort: 'title' })).toEqual(['Backup', 'Postgres']);
    expect(await titles({ tag: 'db', sort: '-title' })).toEqual(['Postgres', 'Backup']);
    expect(await list({ status: 'outdated' })).toMatchObject({ total: 1, items: [{ title: 'Backup' }] });
    expect(await titles({ archived: 'true' })).toEqual(['Old postgres']);
    expect(await titles({ title: 'Postgres' })).toEqual(['Postgres']);
    expect(await list({ offset: '10' })).toEqual({ items: [], total: 4, offset: 10, limit: 50 });
  });

  test('search cannot spell out a value that the caller may not have', async () => {
    const agent = await owner.createToken(['mcp', 'read', 'reveal']);
    expect(await titles({ q: 'maskedpin' }, agent)).toEqual([]);
    expect(await titles({ q: 'postgres db.internal' }, agent)).toEqual(['Postgres']);
    const user = await vault.newUser();
    await user.createSecret({
      title: 'Closed',
      allow_ui: false,
      fields: [{ name: 'host', value: 'findme', encrypted: false }],
    });
    expect([await titles({ q: 'findme' }, user), await titles({ q: 'host' }, user)]).toEqual([
      [],
      ['Closed'],
    ]);
  });

  test('categories, tags and suggestions count only what the caller sees', async () => {
    const agent = await owner.createToken(['mcp', 'read']);
    expect((await owner.ok('GET', 'categories')).items).toEqual([
      { name: 'Éducation', count: 1 },
      { name: 'Infra', count: 2 },
    ]);
    expect((await agent.ok('GET', 'categories')).items).toEqual([{ name: 'Infra', count: 1 }]);
    expect((await owner.ok('GET', 'tags?q=D')).items).toEqual([
      { name: 'db', count: 2 },
      { name: 'prod', count: 1 },
    ]);
    expect((await owner.ok('GET', 'categories?q=ÉDUC')).items).toEqual([{ name: 'Éducation', count: 1 }]);
    expect((await owner.ok('GET', 'tags?q=postgres')).items).toEqual([]);
    expect((await owner.ok('GET', 'suggestions?q=edu')).categories).toEqual(['Éducation']);
    expect(await agent.ok('GET', 'suggestions?q=p')).toEqual({
      categories: [],
      tags: ['prod'],
      titles: ['Postgres'],
      field_names: ['passphrase', 'pin'],
    });
  });

  test('search covers the current version only', async () => {
    const user = await vault.newUser();
    const { id } = await user.createSecret({
      fields: [{ name: 'host', value: 'before\0', encrypted: false }],
    });
    await user.ok('PATCH', `secrets/${id}`, { fields: [{ name: 'host', value: 'after', encrypted: false }] });
    expect([(await list({ q: 'before' }, user)).total, (await list({ q: 'after' }, user)).total]).toEqual([
      0, 1,
    ]);
  });

  test('pages neither repeat nor skip, and totals follow parallel changes', async () => {
    const user = await vault.newUser();
    const created = await Promise.all(times(30, () => user.createSecret({ title: 'Same' })));
    await Promise.all([
      ...created.slice(0, 4).map(({ id }) => user.ok('DELETE', `secrets/${id}`)),
      ...created.slice(4, 10).map(({ id }) => user.ok('PATCH', `secrets/${id}`, { archived: true })),
    ]);
    const pages = await Promise.all(
      times(3, (page) => list({ sort: 'title', limit: '7', offset: `${page * 7}` }, user)),
    );
    expect(pages.map((page) => page.total)).toEqual([20, 20, 20]);
    expect(pages.flatMap((page) => page.items.map((item) => item.id))).toEqual(
      created
        .slice(10)
        .map(({ id }) => id)
        .sort(),
    );
    expect((await list({ archived: 'true' }, user)).total).toBe(6);
  });
});
