import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useVault } from '../support/fixture.ts';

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
