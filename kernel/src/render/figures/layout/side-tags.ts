import { groupBy } from '../../../io/groups.js';
import type { Box, Point } from '../model/drawing.js';
import type { Graph, GraphEdge, GraphNode } from '../model/graph.js';
import type { Route } from './paint.js';

export interface Placement {
  boxes: Map<string, Box>;
  routes: Map<GraphEdge, Route>;
}

const TAG_GAP = 6;
const JOG = 13;

function overlap(one: Box, other: Box): boolean {
  return (
    one.x < other.x + other.width &&
    other.x < one.x + one.width &&
    one.y < other.y + other.height &&
    other.y < one.y + one.height
  );
}

/** Tags stacked level with a block, each with its line to the block's near side. */
function levelWith(block: Box, tags: Box[], isLeft: boolean): { box: Box; points: Point[] }[] {
  let top =
    block.y +
    (block.height - tags.reduce((sum, { height }) => sum + height + TAG_GAP, -TAG_GAP)) / 2;
  return tags.map((tag, position) => {
    const box = { ...tag, y: top };
    top += tag.height + TAG_GAP;
    const start = { x: isLeft ? box.x + box.width : box.x, y: box.y + box.height / 2 };
    const isLevel = start.y > block.y + 4 && start.y < block.y + block.height - 4;
    const end = {
      x: isLeft ? block.x : block.x + block.width,
      y: isLevel ? start.y : block.y + (block.height * (position + 1)) / (tags.length + 1),
    };
    const bend = start.x + (isLeft ? JOG : -JOG);
    return {
      box,
      points: isLevel ? [start, end] : [start, { x: bend, y: start.y }, { x: bend, y: end.y }, end],
    };
  });
}

/**
 * In a picture that flows downwards, ELK leads a line from the frame's side round to the top or the
 * bottom of its block. Where nothing is in the way, the tag moves level with the block instead.
 * @returns How many tags had something in the way.
 */
export function straightenSideTags(
  { nodes, edges }: Graph,
  { boxes, routes }: Placement,
  frame: Box,
): number {
  let blocked = 0;
  const linesOf = ({ id }: GraphNode): GraphEdge[] =>
    edges.filter(({ from, to }) => from === id || to === id);
  const lone = nodes.flatMap((tag) => {
    const [edge, ...others] = linesOf(tag);
    const box = boxes.get(tag.id);
    if (tag.shape !== 'port' || !tag.pinned || !edge || !box || others.length > 0) return [];
    return [{ tag, box, edge, blockId: edge.from === tag.id ? edge.to : edge.from }];
  });
  for (const group of groupBy(lone, ({ tag, blockId }) => `${tag.side} ${blockId}`).values()) {
    const block = boxes.get(group[0]?.blockId ?? '');
    if (!block) continue;
    const moved = levelWith(
      block,
      group.map(({ box }) => box),
      group[0]?.tag.side === 'left',
    );
    const obstacles = [
      ...boxes.values(),
      ...[...routes.values()].flatMap(({ label }) => label ?? []),
    ].filter((box) => box !== block && !group.some((member) => member.box === box));
    const swept = moved.flatMap(({ box, points }) => {
      const xs = points.map(({ x }) => x);
      return [
        box,
        {
          x: Math.min(...xs),
          y: (points.at(-1)?.y ?? 0) - 3,
          width: Math.max(...xs) - Math.min(...xs),
          height: 6,
        },
      ];
    });
    const isClear = (area: Box): boolean =>
      area.y >= frame.y &&
      area.y + area.height <= frame.y + frame.height &&
      !obstacles.some((box) => overlap(area, box));
    if (!swept.every(isClear)) {
      blocked += group.length;
      continue;
    }
    group.forEach(({ tag, edge }, position) => {
      const { box, points } = moved[position] ?? { box: block, points: [] };
      boxes.set(tag.id, box);
      routes.set(edge, { points: edge.from === tag.id ? points : points.toReversed() });
    });
  }
  return blocked;
}
