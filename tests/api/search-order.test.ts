import fc from 'fast-check';
import { expect, test } from 'vitest';
import { times, useVault } from '../support/fixture.ts';

const t = useVault();
const SEED = 8018;
const WORDS = ['ant', 'bee', 'cat', 'dog', 'eel'];
const SORTS = ['title', 'category', 'status', 'created_at', 'updated_at'].flatMap((key) => [key, `-${key}`]);

// Each word is rarer than the one before, so some searches fill a page at once and some never do.
const word = fc.oneof(
  ...WORDS.map((text, index) => ({ arbitrary: fc.constant(text), weight: 3 ** (4 - index) })),
);
const phrase = (maxLength: number) =>
  fc.array(word, { minLength: 1, maxLength }).map((words) => words.join(' '));
const secret = fc.record({
  title: fc.oneof(phrase(3), fc.constant('untitled')),
  purpose: phrase(8),
  category: fc.constantFrom('a', 'B', null),
  tags: fc.subarray(['x', 'y']),
  status: fc.constantFrom('actual', 'outdated'),
  archived: fc.constantFrom(false, false, false, true),
  fields: fc.constant([]),
});
const search = fc.record(
  {
    words: fc.uniqueArray(fc.constantFrom(...WORDS), { maxLength: 3 }),
    offset: fc.oneof(fc.constant(0), fc.nat(30), fc.nat(500)),
    limit: fc.integer({ min: 1, max: 25 }),
    archived: fc.constantFrom(false, false, true),
    sort: fc.constantFrom(undefined, ...SORTS.map(() => undefined), ...SORTS),
    tag: fc.constantFrom(undefined, undefined, 'x'),
  },
  { noNullPrototype: true },
);

const list = (query: object) => {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return t.owner.ok('GET', `secrets?${new URLSearchParams(given)}`);
};

test('any page of a search is that part of the whole list, filtered and ranked by title', async () => {
  const secrets = fc.sample(secret, { seed: SEED, numRuns: 500 });
  await t.owner.ok('POST', 'import', { format: 'gnexus-creds-export', version: 1, secrets });

  const wholeLists = new Map();
  for (const sort of SORTS)
    for (const archived of [false, true]) {
      const pages = [0, 200, 400].map((offset) => list({ sort, archived, offset, limit: 200 }));
      wholeLists.set(
        `${sort} ${archived}`,
        (await Promise.all(pages)).flatMap((page) => page.items),
      );
    }
  expect(wholeLists.get('title false').length + wholeLists.get('title true').length).toBe(500);

  await fc.assert(
    fc.asyncProperty(search, async ({ words, ...query }) => {
      const { sort, archived, tag, offset, limit } = query;
      const q = words.join(' ');
      const rank = ({ title }) =>
        sort ? 0 : words.filter((text) => title.includes(text)).length + Number(title === q);
      const matches = wholeLists
        .get(`${sort ?? '-updated_at'} ${archived}`)
        .filter((item) => words.every((text) => `${item.title} ${item.purpose}`.includes(text)))
        .filter((item) => !tag || item.tags.includes(tag))
        .sort((a, b) => rank(b) - rank(a));
      const page = await list({ q, ...query });
      expect({ total: page.total, ids: page.items.map((item) => item.id) }).toEqual({
        total: matches.length,
        ids: matches.slice(offset, offset + limit).map((item) => item.id),
      });
    }),
    { seed: SEED, numRuns: 400 },
  );
});

test('words that are in most secrets are counted in any order, however long the text', async () => {
  const user = await t.vault.newUser();
  const usual = 'alpha 50% c\\d a_b omega';
  const pin = (value: string) => [{ name: 'pin', value, encrypted: false, masked: true }];
  const noise = fc.sample(fc.uuid(), { seed: SEED, numRuns: 100 }).join(' ');
  const oldest = [
    { title: 'reversed', notes: 'omega a_b c\\d 50% alpha' },
    { title: 'wildcards', notes: 'alpha 50x cd axb omega' },
    { title: 'one word', notes: 'alpha' },
    { title: 'long', fields: [{ name: 'log', value: `${noise} ${usual}`, encrypted: false }] },
    { title: 'omega', notes: usual },
    { title: 'masked', notes: 'alpha', fields: pin(usual), agent_reveal: 'never' },
    { title: 'x', notes: usual },
  ];
  const secrets = [...oldest, ...times(60, (index) => ({ title: `x${index}`, notes: usual }))].map(
    (item, index) => {
      const at = new Date(Date.UTC(2024, 0, 1, index)).toISOString();
      return { fields: [], allow_mcp: true, created_at: at, updated_at: at, ...item };
    },
  );
  await user.ok('POST', 'import', { format: 'gnexus-creds-export', version: 1, secrets });
  const agent = await user.createToken(['mcp', 'read']);
  const found = async (q: string, as = user) => {
    const { total, items } = await as.ok('GET', `secrets?${new URLSearchParams({ q, limit: '2' })}`);
    return [total, ...items.map((item) => item.title)];
  };

  expect(await found('alpha omega')).toEqual([66, 'omega', 'x59']);
  expect(await found('omega alpha')).toEqual([66, 'omega', 'x59']);
  expect(await found('omega alpha', agent)).toEqual([65, 'omega', 'x59']);
  expect(await found('alph alpha pha')).toEqual([67, 'x59', 'x58']);
  for (const word of ['50%', 'c\\d', 'a_b']) {
    expect(
      (await user.ok('GET', `secrets?limit=2&sort=-updated_at&q=alpha+${encodeURIComponent(word)}`)).total,
    ).toBe(65);
  }
  expect(await found('x')).toEqual([62, 'x', 'x59']);
});
