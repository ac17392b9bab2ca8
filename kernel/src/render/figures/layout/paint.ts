import { sumOf } from '../../../io/totals.js';
import type { Box, Point, Shape, Size, Stroke } from '../model/drawing.js';
import type { GraphEdge, GraphNode } from '../model/graph.js';
import {
  ALERT_INK,
  CANVAS,
  EDGE_STROKES,
  FILLS,
  FONT_SIZES,
  INK,
  LINE_SPACING,
  NOTE_INK,
  OUTLINE,
} from '../model/style.js';
import type { Label } from '../model/words.js';
import { paragraphSize, textWidth } from './measure.js';

const PADDING = { block: { x: 11, y: 10 }, port: { x: 7, y: 4 }, state: { x: 13, y: 8 } };
const START_DIAMETER = 10;
const STACK_OFFSET = 3;
const ARROW_LENGTH = 7;

interface TextLine {
  text: Label;
  size: number;
  bold?: boolean;
  color?: string;
}

function nodeLines(node: GraphNode): TextLine[] {
  const isDark = node.fill === 'terminal';
  return node.lines.map((text, index) => {
    if (node.shape === 'port') return { text, size: FONT_SIZES.text };
    if (index > 0) return { text, size: FONT_SIZES.note, color: isDark ? CANVAS : NOTE_INK };
    const size = node.shape === 'block' ? FONT_SIZES.title : FONT_SIZES.text + 1;
    return { text, size, bold: true, color: isDark ? CANVAS : INK };
  });
}

function totalHeight(lines: TextLine[]): number {
  return sumOf(lines, (line) => line.size * LINE_SPACING);
}

export function nodeSize(node: GraphNode): Size {
  if (node.shape === 'start') return { width: START_DIAMETER, height: START_DIAMETER };
  const lines = nodeLines(node);
  const padding = PADDING[node.shape];
  return {
    width:
      Math.max(24, ...lines.map((line) => textWidth(line.text, line.size, line.bold))) +
      2 * padding.x,
    height: Math.ceil(totalHeight(lines)) + 2 * padding.y,
  };
}

function centredText(lines: TextLine[], box: Box): Shape[] {
  let top = box.y + (box.height - totalHeight(lines)) / 2;
  return lines.map((line) => {
    const y = top + line.size * 0.96;
    top += line.size * LINE_SPACING;
    return { type: 'text', ...line, x: box.x + box.width / 2, y, anchor: 'middle' };
  });
}

export function paintNode(node: GraphNode, box: Box): Shape {
  if (node.shape === 'start') return { type: 'box', ...box, fill: INK, radius: box.width / 2 };
  const radius = node.shape === 'state' ? Math.min(14, box.height / 2) : 0;
  const outline: Shape = {
    type: 'box',
    ...box,
    radius,
    fill: FILLS[node.fill],
    stroke: { ...OUTLINE, dashed: node.dashed },
  };
  const shapes: Shape[] = [outline];
  if (node.stacked)
    shapes.unshift({ ...outline, x: box.x + STACK_OFFSET, y: box.y - STACK_OFFSET });
  if (node.doubled) {
    const inner = { x: box.x + 3, y: box.y + 3, width: box.width - 6, height: box.height - 6 };
    shapes.push({
      type: 'box',
      ...inner,
      radius: radius - 3,
      stroke: { ...OUTLINE, color: node.fill === 'terminal' ? CANVAS : INK },
    });
  }
  shapes.push(...centredText(nodeLines(node), box));
  return { type: 'group', shapes, id: node.id, link: node.link, tooltip: node.tooltip };
}

/** A filled head with its point at `tip`, and the place where the line should stop. */
function arrowhead(tail: Point, tip: Point, stroke: Stroke): { head: Shape; base: Point } {
  const distance = Math.hypot(tip.x - tail.x, tip.y - tail.y) || 1;
  const along = { x: (tip.x - tail.x) / distance, y: (tip.y - tail.y) / distance };
  const length = ARROW_LENGTH + stroke.width - 1;
  const halfWidth = 2 + stroke.width;
  const base = { x: tip.x - along.x * length, y: tip.y - along.y * length };
  const corner = (side: number): Point => ({
    x: base.x - along.y * halfWidth * side,
    y: base.y + along.x * halfWidth * side,
  });
  return {
    head: { type: 'polygon', points: [tip, corner(1), corner(-1)], fill: stroke.color },
    base,
  };
}

/** A line with heads. A curve stops short of its `tip`, as Graphviz routes it. */
export function paintArrow(
  route: Point[],
  heads: GraphEdge['heads'],
  stroke: Stroke,
  tip?: Point,
): Shape[] {
  const points = [...route];
  const shapes: Shape[] = [];
  const [first, second] = route;
  const last = route.at(-1);
  const beforeLast = route.at(-2);
  if (!first || !second || !last || !beforeLast) return [];
  if (heads !== 'none') {
    const { head, base } = tip ? arrowhead(last, tip, stroke) : arrowhead(beforeLast, last, stroke);
    points[points.length - 1] = base;
    shapes.push(head);
  }
  if (heads === 'both') {
    const { head, base } = arrowhead(second, first, stroke);
    points[0] = base;
    shapes.push(head);
  }
  return [{ type: 'line', points, stroke, curved: tip !== undefined }, ...shapes];
}

export function labelSize(edge: GraphEdge): Size {
  const { width, height } = paragraphSize(edge.lines, FONT_SIZES.note);
  return { width: width + 4, height };
}

export interface Route {
  points: Point[];
  tip?: Point;
  label?: Box;
  /** The curve up to the label, where `points` only run on from it. */
  lead?: Point[];
}

/** `backdrop` is painted behind a label that sits on its line. */
export function paintEdge(edge: GraphEdge, route: Route, backdrop?: string): Shape {
  const shapes = paintArrow(route.points, edge.heads, EDGE_STROKES[edge.style], route.tip);
  if (route.lead)
    shapes.push({
      type: 'line',
      points: route.lead,
      stroke: EDGE_STROKES[edge.style],
      curved: true,
    });
  if (route.label) {
    const color = edge.style === 'alert' ? ALERT_INK : NOTE_INK;
    if (backdrop) shapes.push({ type: 'box', ...route.label, fill: backdrop });
    shapes.push(
      ...centredText(
        edge.lines.map((text) => ({ text, size: FONT_SIZES.note, color })),
        route.label,
      ),
    );
  }
  return { type: 'group', shapes, id: `${edge.from}-${edge.to}`, tooltip: edge.tooltip };
}
