import { NO_AREA, type Area } from '../api/model.ts';

/** Why an area that names a parent stands at the top. */
export type Flaw = 'own-parent' | 'missing-parent' | 'cycle';

export interface AreaNode {
  area: Area;
  children: AreaNode[];
  flaw?: Flaw;
}

export interface TreeRow extends AreaNode {
  depth: number;
}

export const areaLabel = (area: Area): string => area.name || area.alias || `Area ID ${area.id}`;

export function labelById(areas: Area[], id: number): string {
  const area = areas.find((candidate) => candidate.id === id);
  return area ? areaLabel(area) : `Area ID ${id}`;
}

/** Every area appears exactly once, whatever the parents say. Nothing here recurses, so depth is free. */
export function buildTree(areas: Area[]): AreaNode[] {
  const nodes = areas.map((area): AreaNode => ({ area, children: [] }));
  const byId = new Map(nodes.map((node) => [node.area.id, node]));
  const parents = new Map<AreaNode, AreaNode>();

  for (const node of nodes) {
    const { id, parentId } = node.area;
    if (parentId === NO_AREA) continue;
    const parent = byId.get(parentId);
    if (parentId === id) node.flaw = 'own-parent';
    else if (parent) parents.set(node, parent);
    else node.flaw = 'missing-parent';
  }
  cutCycles(nodes, parents);

  const roots: AreaNode[] = [];
  for (const node of nodes) (parents.get(node)?.children ?? roots).push(node);
  return roots;
}

/** Cuts each cycle above its lowest id, so the tree does not depend on the order of the list. */
function cutCycles(nodes: AreaNode[], parents: Map<AreaNode, AreaNode>): void {
  const seen = new Set<AreaNode>();
  for (const start of nodes) {
    const climbed: AreaNode[] = [];
    let node: AreaNode | undefined = start;
    for (; node && !seen.has(node); node = parents.get(node)) {
      seen.add(node);
      climbed.push(node);
    }
    if (!node || !climbed.includes(node)) continue;
    const top = climbed.slice(climbed.indexOf(node)).reduce((a, b) => (b.area.id < a.area.id ? b : a));
    top.flaw = 'cycle';
    parents.delete(top);
  }
}

/** The tree from top to bottom, without what is inside collapsed branches. */
export function visibleRows(roots: AreaNode[], collapsed: ReadonlySet<number> = new Set()): TreeRow[] {
  const rows: TreeRow[] = [];
  const pending = roots.map((node) => ({ ...node, depth: 0 })).reverse();
  for (let row = pending.pop(); row; row = pending.pop()) {
    rows.push(row);
    if (collapsed.has(row.area.id)) continue;
    for (const child of row.children.toReversed()) pending.push({ ...child, depth: row.depth + 1 });
  }
  return rows;
}

/** An area and all below it: the places it cannot go. Follows the stored parents, cycles included. */
export function selfAndDescendants(areas: Area[], id: number): Set<number> {
  const children = new Map<number, number[]>();
  for (const area of areas) {
    const siblings = children.get(area.parentId) ?? [];
    siblings.push(area.id);
    children.set(area.parentId, siblings);
  }
  const found = new Set([id]);
  for (const parent of found) for (const child of children.get(parent) ?? []) found.add(child);
  return found;
}
