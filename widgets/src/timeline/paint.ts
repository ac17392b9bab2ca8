import { spanColour, timeTicks } from '../../../schemas/display.js';
import type { Span, Timeline, TimeRange } from '../../../schemas/figures.js';
import { clamp } from '../dom.js';
import { heightOf, LANE_HEIGHT, type Row, ROW_PADDING } from './rows.js';
import type { Viewport } from './viewport.js';

export const OVERVIEW_HEIGHT = 26;
/** The overview and the axis. */
export const HEAD_HEIGHT = OVERVIEW_HEIGHT + 20;
const TICK_SPACING = 110;
const NARROWEST_LABELLED = 26;
const SPAN_INK = '#14181d';

export interface Scene {
  timeline: Timeline;
  viewport: Viewport;
  /** Those in sight. */
  rows: readonly Row[];
  scrollTop: number;
  /** In lower case. Spans without it in their name are dimmed. */
  search: string;
  selection: TimeRange | undefined;
  marked: Pick<Span, 'part' | 'track' | 'start' | 'stop'> | undefined;
}

/** Draws one frame, in the colours that the page's theme gives the canvas. */
export class Painter {
  private readonly pen: CanvasRenderingContext2D;
  private readonly colours: Record<'ink' | 'muted' | 'rule' | 'accent', string>;
  private readonly spanColours = new Map<string, string>();
  private readonly width: number;
  private readonly height: number;

  constructor(
    canvas: HTMLCanvasElement,
    private readonly scene: Scene,
  ) {
    ({ clientWidth: this.width, clientHeight: this.height } = canvas);
    canvas.width = Math.round(this.width * devicePixelRatio);
    canvas.height = Math.round(this.height * devicePixelRatio);
    const style = getComputedStyle(canvas);
    const colour = (name: string): string => style.getPropertyValue(`--pccx-${name}`);
    this.colours = {
      ink: style.color,
      muted: colour('muted'),
      rule: colour('rule'),
      accent: colour('accent'),
    };
    this.pen = canvas.getContext('2d')!;
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = `11px ${style.fontFamily}`;
    this.pen.textBaseline = 'middle';
  }

  paint(): void {
    const { pen, scene } = this;
    this.overview();
    this.axis();
    pen.rect(0, HEAD_HEIGHT, this.width, this.height);
    pen.clip();
    for (const row of scene.rows) this.row(row, HEAD_HEIGHT + row.top - scene.scrollTop);
    if (!scene.selection) return;
    const [left, right] = this.sides(scene.selection);
    if (right > left) this.window(left, HEAD_HEIGHT - 1, right - left, this.height);
  }

  private box(
    colour: string,
    x: number,
    y: number,
    width: number,
    height: number,
    alpha: number = 1,
  ): void {
    this.pen.fillStyle = colour;
    this.pen.globalAlpha = alpha;
    this.pen.fillRect(x, y, width, height);
    this.pen.globalAlpha = 1;
  }

  /** Cut short with an ellipsis where it lacks room. */
  private text(colour: string, text: string, x: number, y: number, room: number = Infinity): void {
    const { pen } = this;
    const share = room / pen.measureText(text).width;
    const kept = Math.floor(text.length * share) - 2;
    pen.fillStyle = colour;
    if (share >= 1) pen.fillText(text, x, y);
    else if (kept > 0) pen.fillText(`${text.slice(0, kept)}…`, x, y, room);
  }

  private window(x: number, y: number, width: number, height: number): void {
    this.box(this.colours.accent, x, y, width, height, 0.14);
    for (const edge of [x, x + width - 1]) this.box(this.colours.accent, edge, y, 1, height);
  }

  private sides({ start, stop }: TimeRange): [number, number] {
    const { viewport } = this.scene;
    const xOf = (time: number): number =>
      clamp(Math.round(viewport.xOf(time)), viewport.gutter, this.width);
    return [xOf(start), xOf(stop)];
  }

  private overview(): void {
    const { timeline, viewport } = this.scene;
    const { overview, extent } = timeline;
    const xOf = (share: number): number => Math.round(viewport.gutter + share * viewport.width);
    overview.forEach((percent, slice) => {
      const [left, right] = [xOf(slice / overview.length), xOf((slice + 1) / overview.length)];
      const height = Math.ceil((percent / 100) * (OVERVIEW_HEIGHT - 6));
      this.box(this.colours.muted, left, OVERVIEW_HEIGHT - height, right - left, height, 0.35);
    });
    const length = extent.stop - extent.start;
    const left = xOf((viewport.start - extent.start) / length);
    this.window(
      left,
      0,
      Math.max(3, xOf((viewport.stop - extent.start) / length) - left),
      OVERVIEW_HEIGHT,
    );
    this.text(this.colours.muted, 'whole trace', 8, OVERVIEW_HEIGHT / 2);
    this.box(this.colours.rule, 0, OVERVIEW_HEIGHT, this.width, 1);
  }

  private axis(): void {
    const { timeline, viewport } = this.scene;
    const { muted, rule } = this.colours;
    const middle = (OVERVIEW_HEIGHT + HEAD_HEIGHT) / 2 + 1;
    // Far into a trace and close up, labels are long.
    const digits = Math.log10(Math.abs(viewport.stop) / viewport.length + 1);
    const most = viewport.width / Math.max(TICK_SPACING, 50 + 9 * digits);
    for (const { time, label } of timeTicks(viewport, timeline.unit, most)) {
      const x = Math.round(viewport.xOf(time));
      this.box(rule, x, OVERVIEW_HEIGHT, 1, this.height);
      if (x + 4 + this.pen.measureText(label).width < this.width)
        this.text(muted, label, x + 4, middle);
    }
    this.text(muted, timeline.unit === 'cycle' ? 'cycles' : 'time', 8, middle);
    this.box(rule, 0, HEAD_HEIGHT - 1, this.width, 1);
    this.box(rule, viewport.gutter - 1, 0, 1, this.height);
  }

  private row(row: Row, top: number): void {
    const { viewport } = this.scene;
    const { label, signal } = row.track;
    this.text(
      this.colours.ink,
      label,
      8,
      top + ROW_PADDING + LANE_HEIGHT / 2,
      viewport.gutter - 14,
    );
    this.box(this.colours.rule, 0, top + heightOf(row) - 1, this.width, 1, 0.6);
    row.spans.forEach((span, index) => {
      if (span.stop < viewport.start || span.start > viewport.stop) return;
      const y = top + ROW_PADDING + row.lanes[index]! * LANE_HEIGHT;
      if (signal) this.value(span, y, signal.bits);
      else this.span(span, y);
    });
  }

  private span(span: Span, y: number): void {
    const { search, marked } = this.scene;
    const { name, start, stop, events, busy } = span;
    const [left, right] = this.sides(span);
    // A gap tells neighbours of one colour apart, where there is room for it.
    const width = Math.max(1, right - left - (events === 1 && right - left > 4 ? 1 : 0));
    const isDimmed = search !== '' && !name.toLowerCase().includes(search);
    const density = events === 1 ? 1 : clamp(0.3 + busy / (stop - start || 1), 0.3, 1);
    if (!this.spanColours.has(name)) this.spanColours.set(name, spanColour(name));
    this.box(
      this.spanColours.get(name)!,
      left,
      y,
      width,
      LANE_HEIGHT - 1,
      isDimmed ? 0.15 : density,
    );
    if (width >= NARROWEST_LABELLED) {
      const label = events === 1 ? name : `${name} +${(events - 1).toLocaleString('en-US')}`;
      this.text(
        isDimmed ? this.colours.muted : SPAN_INK,
        label,
        left + 4,
        y + LANE_HEIGHT / 2,
        width - 7,
      );
    }
    const isMarked =
      marked?.start === start &&
      marked.stop === stop &&
      marked.track === span.track &&
      marked.part === span.part;
    if (!isMarked) return;
    this.pen.strokeStyle = this.colours.ink;
    this.pen.lineWidth = 2;
    this.pen.strokeRect(left, y, width, LANE_HEIGHT - 1);
  }

  /** One bit is a line that is high or low; a bus is a band with its value in it. */
  private value(span: Span, y: number, bits: number): void {
    const [left, right] = this.sides(span);
    const isKnown = !/[xz]/i.test(span.name);
    const colour = isKnown ? this.colours.accent : '#e5484d';
    const [top, height, width] = [y + 1, LANE_HEIGHT - 3, right - left];
    const isLow = bits === 1 && span.name === '0';
    if (!isLow) this.box(colour, left, top, width, height, 0.15);
    if (!isLow) this.box(colour, left, top, width, 1);
    if (isLow || bits > 1) this.box(colour, left, top + height - 1, width, 1);
    if (span.start >= this.scene.viewport.start)
      this.box(colour, left, top, span.events > 1 ? 2 : 1, height);
    if (bits > 1 && width > 10)
      this.text(this.colours.ink, span.name, left + 3, y + LANE_HEIGHT / 2, width - 4);
  }
}
