import { count, formatCount } from '../../../schemas/display/counts.js';
import { spanColour } from '../../../schemas/display/spans.js';
import type { Span } from '../../../schemas/figures.js';
import { clamp } from '../dom.js';
import type { Pen } from './pen.js';
import { type Group, GROUP_HEIGHT, heightOf, LANE_HEIGHT, type Row, ROW_PADDING } from './rows.js';
import { HEAD_HEIGHT, isSameSpan, type Scene } from './scene.js';

const NARROWEST_LABELLED = 26;
const SPAN_INK = '#14181d';
/** How far the pointed ends of a bus's value reach in. */
const SLANT = 2;

class TrackPainter {
  private readonly spanColours = new Map<string, string>();
  /** Drawn last, so that no neighbour covers them. */
  private readonly outlines: Parameters<Pen['outline']>[] = [];

  constructor(
    private readonly pen: Pen,
    private readonly scene: Scene,
  ) {}

  paint(): void {
    const { pen, scene } = this;
    const offset = HEAD_HEIGHT - scene.scrollTop;
    pen.keepBelow(HEAD_HEIGHT);
    for (const row of scene.rowsInSight) this.row(row, offset + row.top);
    this.selectedRange();
    for (const group of scene.rows.groups) this.heading(group, offset + group.top);
    for (const outline of this.outlines) pen.outline(...outline);
    if (scene.pointerX !== undefined)
      pen.box(pen.colours.ink, Math.round(scene.pointerX), 0, 1, pen.height, 0.35);
  }

  /** What lies outside it fades, since a tint would be lost on spans of its own colour. */
  private selectedRange(): void {
    const { pen } = this;
    const { selectedRange, viewport } = this.scene;
    const [left, right] = selectedRange ? viewport.sides(selectedRange) : [0, 0];
    if (left === right) return;
    pen.box(pen.colours.ground, viewport.gutter, 0, left - viewport.gutter, pen.height, 0.45);
    pen.box(pen.colours.ground, right, 0, pen.width - right, pen.height, 0.45);
    pen.box(pen.colours.accent, left, HEAD_HEIGHT, right - left, 2);
    for (const edge of [left, right - 1]) pen.box(pen.colours.accent, edge, 0, 1, pen.height);
  }

  private heading({ label, isFolded, rows }: Group, top: number): void {
    const { pen } = this;
    const { ground, wash, rule, ink, muted } = pen.colours;
    const middle = top + GROUP_HEIGHT / 2;
    for (const colour of [ground, wash, wash]) pen.box(colour, 0, top, pen.width, GROUP_HEIGHT);
    pen.box(rule, 0, top + GROUP_HEIGHT - 1, pen.width, 1);
    pen.text(muted, isFolded ? '▸' : '▾', 8, middle);
    pen.text(ink, label, 20, middle);
    if (isFolded) pen.text(muted, count(rows.length, 'track'), 32 + pen.widthOf(label), middle);
  }

  private row(row: Row, top: number): void {
    const { pen } = this;
    const { viewport, selectedRow, selectedSpan, hoveredSpan } = this.scene;
    const { signal } = row.track;
    const indent = row.group ? 20 : 8;
    const middle = top + ROW_PADDING + LANE_HEIGHT / 2;
    if (row === selectedRow)
      pen.box(pen.colours.accent, 0, top, viewport.gutter, heightOf(row), 0.2);
    pen.text(pen.colours.ink, row.label, indent, middle, viewport.gutter - indent - 6);
    pen.box(pen.colours.rule, 0, top + heightOf(row) - 1, pen.width, 1, 0.6);
    row.spans.forEach((span, index) => {
      if (span.stop < viewport.start || span.start > viewport.stop) return;
      const y = top + ROW_PADDING + row.lanes[index]! * LANE_HEIGHT;
      const [left, right] = viewport.sides(span);
      const width = Math.max(1, right - left);
      if (!signal) this.span(span, left, y, width);
      else if (signal.bits === 1) this.bit(span, left, y + 1, width);
      else this.bus(span, left, y + 1, width);
      const thickness = isSameSpan(span, selectedSpan) ? 2 : Number(span === hoveredSpan);
      if (thickness > 0) this.outlines.push([left, y, width, LANE_HEIGHT - 1, thickness]);
    });
  }

  private span(
    { name, start, stop, events, busy }: Span,
    x: number,
    y: number,
    room: number,
  ): void {
    const { pen, spanColours } = this;
    const { search } = this.scene;
    // A gap tells neighbours of one colour apart, where there is room for it.
    const width = events === 1 && room > 4 ? room - 1 : room;
    const isDimmed = search !== '' && !name.toLowerCase().includes(search);
    const density = events === 1 ? 1 : clamp(0.3 + busy / (stop - start || 1), 0.3, 1);
    if (!spanColours.has(name)) spanColours.set(name, spanColour(name));
    pen.box(spanColours.get(name)!, x, y, width, LANE_HEIGHT - 1, isDimmed ? 0.15 : density);
    if (width < NARROWEST_LABELLED) return;
    const label = events === 1 ? name : `${name} +${formatCount(events - 1)}`;
    pen.text(isDimmed ? pen.colours.muted : SPAN_INK, label, x + 4, y + LANE_HEIGHT / 2, width - 7);
  }

  private colourOfValue({ name }: Span): string {
    return this.pen.colours[/[xz]/i.test(name) ? 'failure' : 'accent'];
  }

  /** A line that is high or low. */
  private bit(span: Span, x: number, top: number, width: number): void {
    const { pen } = this;
    const colour = this.colourOfValue(span);
    const height = LANE_HEIGHT - 3;
    const isLow = span.name === '0';
    if (!isLow) pen.box(colour, x, top, width, height, 0.15);
    pen.box(colour, x, isLow ? top + height - 1 : top, width, 1);
    if (span.start >= this.scene.viewport.start)
      pen.box(colour, x, top, span.events > 1 ? 2 : 1, height);
  }

  /** A band with pointed ends and the value in it. Values too brief for that are a plain block. */
  private bus(span: Span, x: number, y: number, width: number): void {
    const { pen } = this;
    const colour = this.colourOfValue(span);
    const height = LANE_HEIGHT - 3;
    if (width <= 2 * SLANT) return pen.box(colour, x, y, width, height, 0.45);
    const top = y + 0.5;
    const middle = y + height / 2;
    const bottom = y + height - 0.5;
    const right = x + width;
    const corners: [number, number][] = [
      [x, middle],
      [x + SLANT, top],
      [right - SLANT, top],
      [right, middle],
      [right - SLANT, bottom],
      [x + SLANT, bottom],
    ];
    pen.polygon(colour, corners, 0.1);
    pen.text(pen.colours.ink, span.name, x + SLANT + 2, middle + 0.5, width - 2 * SLANT - 2);
  }
}

export function paintTracks(pen: Pen, scene: Scene): void {
  new TrackPainter(pen, scene).paint();
}
