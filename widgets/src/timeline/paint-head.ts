// The overview and the axis, above a timeline's tracks.
import { formatDuration, formatTime, timeTicks } from '../../../schemas/display/times.js';
import { clamp } from '../dom.js';
import type { Pen } from './pen.js';
import { HEAD_HEIGHT, OVERVIEW_HEIGHT, type Scene } from './scene.js';

const TICK_SPACING = 110;
const AXIS_MIDDLE = (OVERVIEW_HEIGHT + HEAD_HEIGHT) / 2 + 1;

function paintOverview(pen: Pen, { timeline: { overview }, viewport }: Scene): void {
  const { accent, muted, rule } = pen.colours;
  const xOf = (slice: number): number =>
    Math.round(viewport.gutter + (slice / overview.length) * viewport.width);
  const [left, right] = viewport.overviewSides;
  overview.forEach((percent, slice) => {
    const from = xOf(slice);
    const to = xOf(slice + 1);
    const height = Math.ceil((percent / 100) * (OVERVIEW_HEIGHT - 6));
    const top = OVERVIEW_HEIGHT - height;
    const start = clamp(left, from, to);
    const stop = clamp(right, from, to);
    pen.box(muted, from, top, to - from, height, 0.25);
    pen.box(accent, start, top, stop - start, height, 0.55);
  });
  for (const edge of [left, right - 1]) {
    pen.box(accent, edge, 0, 1, OVERVIEW_HEIGHT);
    pen.box(accent, edge === left ? edge - 2 : edge, 0, 3, 10);
  }
  pen.text(muted, 'whole trace', 8, OVERVIEW_HEIGHT / 2);
  pen.box(rule, 0, OVERVIEW_HEIGHT, pen.width, 1);
}

/** A label that stands on the axis in place of the ticks' own. */
interface Flag {
  colour: string;
  text: string;
  left: number;
  width: number;
}

/** The length of the selected range, and the time under the pointer. */
function flagsOf(
  pen: Pen,
  { timeline: { unit }, viewport, selectedRange, pointerX }: Scene,
): Flag[] {
  const flags: Flag[] = [];
  const add = (colour: string, text: string, middle: number): void => {
    const width = pen.widthOf(text) + 12;
    const left = Math.round(clamp(middle - width / 2, viewport.gutter, pen.width - width));
    if (!covers(flags, left, width)) flags.push({ colour, text, left, width });
  };
  const [left, right] = selectedRange ? viewport.sides(selectedRange) : [0, 0];
  if (selectedRange && right > left)
    add(
      pen.colours.accent,
      formatDuration(selectedRange.stop - selectedRange.start, unit),
      (left + right) / 2,
    );
  if (pointerX !== undefined) {
    const time = formatTime(viewport.timeAt(pointerX), unit, viewport.length / viewport.width);
    add(pen.colours.muted, time, pointerX);
  }
  return flags;
}

function covers(flags: readonly Flag[], x: number, width: number): boolean {
  return flags.some((flag) => flag.left < x + width && x < flag.left + flag.width);
}

function paintAxis(pen: Pen, scene: Scene): void {
  const { timeline, viewport } = scene;
  const { muted, rule, ground } = pen.colours;
  const flags = flagsOf(pen, scene);
  // Far into a trace and close up, labels are long.
  const digits = Math.log10(Math.abs(viewport.stop) / viewport.length + 1);
  const most = viewport.width / Math.max(TICK_SPACING, 50 + 9 * digits);
  for (const { time, label } of timeTicks(viewport, timeline.unit, most)) {
    const x = Math.round(viewport.xOf(time));
    const width = 4 + pen.widthOf(label);
    pen.box(rule, x, OVERVIEW_HEIGHT, 1, pen.height);
    if (x + width < pen.width && !covers(flags, x, width))
      pen.text(muted, label, x + 4, AXIS_MIDDLE);
  }
  pen.text(muted, timeline.unit === 'cycle' ? 'cycles' : 'time', 8, AXIS_MIDDLE);
  pen.box(rule, 0, HEAD_HEIGHT - 1, pen.width, 1);
  pen.box(rule, viewport.gutter - 1, 0, 1, pen.height);
  for (const { colour, text, left, width } of flags) {
    pen.box(colour, left, OVERVIEW_HEIGHT + 1, width, HEAD_HEIGHT - OVERVIEW_HEIGHT - 2);
    pen.text(ground, text, left + 6, AXIS_MIDDLE);
  }
}

export function paintHead(pen: Pen, scene: Scene): void {
  paintOverview(pen, scene);
  paintAxis(pen, scene);
}
