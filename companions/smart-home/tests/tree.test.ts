import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildTree, selfAndDescendants, visibleRows } from '../client/areas/tree.ts';

/** Areas 1, 2, 3… with the given parents. */
const areasWith = (parents): any[] => parents.map((parentId, index) => ({ id: index + 1, parentId }));
const anyAreas = fc.array(fc.nat(14), { minLength: 1, maxLength: 12 }).map(areasWith);

test('every area appears once, under its parent unless it is flagged', () => {
  fc.assert(
    fc.property(anyAreas, (areas) => {
      const rows = visibleRows(buildTree(areas));
      expect(rows.map(({ area }) => area).sort((a, b) => a.id - b.id)).toEqual(areas);
      for (const { area, children, depth, flaw } of rows) {
        expect(children.every((child) => child.area.parentId === area.id)).toBe(true);
        expect(flaw !== undefined).toBe(depth === 0 && area.parentId !== 0);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('an area is barred exactly from the areas whose parents lead back to it', () => {
  fc.assert(
    fc.property(anyAreas, (areas) => {
      const leadsToFirst = (id, steps = 0) =>
        id === 1 || (steps < areas.length && leadsToFirst(areas[id - 1]?.parentId, steps + 1));
      const expected = areas.map(({ id }) => id).filter((id) => leadsToFirst(id));
      expect(selfAndDescendants(areas, 1)).toEqual(new Set(expected));
    }),
    { seed: 2, numRuns: 300 },
  );
});

test('a cycle is cut above its lowest id, in any order, and what hangs from it stays there', () => {
  const areas = areasWith([3, 3, 2]);
  for (const list of [areas, areas.toReversed()]) {
    expect(visibleRows(buildTree(list)).map(({ area, depth, flaw }) => [area.id, depth, flaw])).toEqual([
      [2, 0, 'cycle'],
      [3, 1, undefined],
      [1, 2, undefined],
    ]);
  }
});

test('a chain of 20,000 areas does not overflow the stack', () => {
  const areas = areasWith(Array.from({ length: 20_000 }, (_, index) => index));
  expect(visibleRows(buildTree(areas)).at(-1)!.depth).toBe(19_999);
});
