import type { Module } from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';
import { sumOf } from '../../io/totals.js';
import { ellipsize } from '../../io/words.js';
import type { DesignIndex } from '../design-index.js';
import { drawnInstances } from './block/pins.js';
import { nodeSize, paintEdge, paintNode } from './layout/paint.js';
import { blockClass } from './model/block-class.js';
import type { Box, Drawing, Figure, Point, Shape } from './model/drawing.js';
import type { GraphEdge, GraphNode } from './model/graph.js';
import { copiesMark } from './model/names.js';
import { PAGE_WIDTH } from './model/style.js';
import { figureWords } from './model/words.js';

interface Branch {
  node: GraphNode;
  depth: number;
  module: Module | undefined;
  children: Branch[];
}

const MAX_NODES = 48;
const MAX_CHILDREN = 24;
const MAX_DEPTH = 5;
const ROW_HEIGHT = 26;
const ROW_GAP = 8;
const COLUMN_GAP = 30;
const MARGIN = 12;

/** Breadth first, so that the upper levels are whole. A module is opened once; a closed one is drawn stacked. */
function grow(top: Module, maxDepth: number, index: DesignIndex): Branch[] {
  const branches: Branch[] = [];
  const add = (
    node: Omit<GraphNode, 'id' | 'shape'>,
    module: Module | undefined,
    parent?: Branch,
  ): void => {
    const branch: Branch = {
      node: { id: `h${branches.length}`, shape: 'block', ...node },
      module,
      depth: parent ? parent.depth + 1 : 0,
      children: [],
    };
    branches.push(branch);
    parent?.children.push(branch);
  };
  add({ lines: [ellipsize(top.name, 34)], fill: blockClass(top.name, top), link: top.id }, top);
  const opened = new Set<Module>();
  for (const branch of branches) {
    if (!branch.module) continue;
    const kinds = [...groupBy(drawnInstances(branch.module, index), ({ module }) => module)];
    const shown = kinds.slice(0, MAX_CHILDREN);
    if (
      opened.has(branch.module) ||
      branch.depth >= maxDepth ||
      branches.length + shown.length > MAX_NODES
    ) {
      branch.node.stacked = kinds.length > 0;
      continue;
    }
    opened.add(branch.module);
    for (const [name, instances] of shown) {
      const child = index.module(instances[0]?.moduleId);
      const copies = instances.every(({ count }) => count !== null)
        ? sumOf(instances, ({ count }) => count ?? 0)
        : null;
      const tooltip = instances
        .slice(0, 40)
        .map((instance) => instance.name)
        .join('\n');
      add(
        {
          lines: [ellipsize(name, 34) + copiesMark(copies)],
          fill: blockClass(name, child),
          dashed: !child,
          link: child?.id,
          tooltip,
        },
        child,
        branch,
      );
    }
    if (kinds.length > shown.length)
      add(
        { lines: [figureWords.more(kinds.length - shown.length)], fill: 'compute' },
        undefined,
        branch,
      );
  }
  return branches;
}

function edgeTo(parent: Branch, child: Branch): GraphEdge {
  return { from: parent.node.id, to: child.node.id, lines: [], heads: 'none', style: 'plain' };
}

/** Levels are columns; a parent stands level with its first child. */
function layOut(branches: Branch[]): Drawing {
  const widths: number[] = [];
  for (const { node, depth } of branches)
    widths[depth] = Math.max(widths[depth] ?? 0, nodeSize(node).width);
  const left = (depth: number): number =>
    MARGIN + widths.slice(0, depth).reduce((sum, width) => sum + width + COLUMN_GAP, 0);
  const shapes: Shape[] = [];
  let top = MARGIN;
  const place = (branch: Branch): Box => {
    const box = {
      x: left(branch.depth),
      y: top,
      width: widths[branch.depth] ?? 0,
      height: ROW_HEIGHT,
    };
    if (branch.children.length === 0) top += ROW_HEIGHT + ROW_GAP;
    // Each child's line starts where the last one left the trunk, so the trunk is drawn once.
    let start: Point | undefined;
    for (const child of branch.children) {
      const { x, y } = place(child);
      const fork = { x: x - COLUMN_GAP / 2, y: y + ROW_HEIGHT / 2 };
      const points = [start ?? { x: box.x + box.width, y: fork.y }, fork, { x, y: fork.y }];
      start = fork;
      shapes.push(paintEdge(edgeTo(branch, child), { points }));
    }
    shapes.push(paintNode(branch.node, box));
    return box;
  };
  if (branches[0]) place(branches[0]);
  return {
    width: left(widths.length) - COLUMN_GAP + MARGIN,
    height: top - ROW_GAP + MARGIN,
    shapes,
  };
}

/** The modules beneath `top` at default parameters, as deep as fits a page. */
export function hierarchyFigure(top: Module, index: DesignIndex): Figure {
  for (let maxDepth = MAX_DEPTH; ; maxDepth--) {
    const branches = grow(top, maxDepth, index);
    const drawing = layOut(branches);
    if (drawing.width > PAGE_WIDTH * 1.2 && maxDepth > 1) continue;
    const nodes = branches.map(({ node }) => node);
    const edges = branches.flatMap((parent) =>
      parent.children.map((child) => edgeTo(parent, child)),
    );
    return {
      graph: { kind: 'flow', title: figureWords.hierarchyOf(top.name), nodes, edges },
      drawing,
    };
  }
}
