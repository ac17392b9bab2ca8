import { formatTime } from '../../../schemas/display.js';
import type { Span, Timeline, TimeRange } from '../../../schemas/figures.js';
import { clamp, type Drag, make, onDrag, onWheelZoom } from '../dom.js';
import { Tooltip } from '../parts.js';
import { HEAD_HEIGHT, OVERVIEW_HEIGHT, Painter, type Scene } from './paint.js';
import { heightOf, type Row, Rows } from './rows.js';
import { Viewport } from './viewport.js';

const TALLEST = 460;
const HOVER_REACH = 2;

export interface BoardListener {
  /** Other times or tracks have come into sight. */
  moved(): void;
  selected(range: TimeRange): void;
  /** A click, on a span or beside any. */
  picked(span: Span | undefined): void;
}

/** The canvas of a timeline, and what the pointer does on it. */
export class Board {
  readonly element: HTMLElement;
  readonly viewport: Viewport;
  rows: Rows;
  search = '';
  selection: Scene['selection'];
  marked: Scene['marked'];
  /** Keys zoom about the pointer while it is over the spans. */
  pointerX: number | undefined;
  private readonly canvas = make('canvas');
  private readonly spacer = make('div', {}, this.canvas);
  private readonly tooltip: Tooltip;
  private frame = 0;

  constructor(
    public timeline: Timeline,
    private readonly listener: BoardListener,
    signal: AbortSignal,
  ) {
    const { canvas } = this;
    this.element = make('div.pccx-board', { role: 'application' }, this.spacer);
    this.tooltip = new Tooltip(canvas, signal);
    this.rows = new Rows(timeline);
    const moved = (): void => {
      this.tooltip.hide();
      this.redraw();
      if (this.element.clientWidth > 0) listener.moved();
    };
    this.viewport = new Viewport(timeline.extent, moved);
    this.element.onscroll = moved;
    canvas.onpointermove = (event) => this.hover(event);
    canvas.onpointerleave = () => (this.pointerX = undefined);
    onDrag(canvas, (pressed) => this.beginDrag(pressed));
    onWheelZoom(this.element, (factor, event) => this.wheel(factor, event));

    const sizes = new ResizeObserver(() => {
      if (canvas.clientWidth === 0) return;
      const longest = Math.max(11, ...this.rows.all.map(({ track }) => track.label.length));
      this.viewport.gutter = Math.round(Math.min(24 + 6 * longest, 240, canvas.clientWidth / 3));
      this.viewport.width = canvas.clientWidth - this.viewport.gutter;
      moved();
    });
    sizes.observe(canvas);
    const themes = new MutationObserver(() => this.redraw());
    themes.observe(document.body, { attributeFilter: ['data-theme', 'data-jp-theme-light'] });
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.redraw(), {
      signal,
    });
    signal.addEventListener('abort', () => [sizes, themes].forEach((each) => each.disconnect()));
  }

  get rowsInSight(): Row[] {
    const { scrollTop } = this.element;
    return this.rows.between(scrollTop, scrollTop + TALLEST - HEAD_HEIGHT);
  }

  scrollTo({ part, track }: Pick<Span, 'part' | 'track'>): void {
    const row = this.rows.all.find((each) => each.track.part === part && each.track.name === track);
    if (row) this.element.scrollTop = row.top + heightOf(row) / 2 - (TALLEST - HEAD_HEIGHT) / 2;
  }

  redraw(): void {
    const { timeline, viewport, canvas } = this;
    const height = HEAD_HEIGHT + this.rows.height;
    this.spacer.style.height = `${height}px`;
    this.element.style.height = canvas.style.height = `${Math.min(TALLEST, height)}px`;
    this.element.dataset.range = `${viewport.range.start} ${viewport.range.stop}`;
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const { search, selection, marked, rowsInSight: rows } = this;
      const { scrollTop } = this.element;
      new Painter(canvas, {
        timeline,
        viewport,
        rows,
        scrollTop,
        search,
        selection,
        marked,
      }).paint();
    });
  }

  /** A span's place and length, as lines of text. */
  describe({ start, stop }: TimeRange): string[] {
    const { unit } = this.timeline;
    const duration = `${formatTime(stop - start, unit)}${unit === 'cycle' ? ' cycles' : ''}`;
    return [`Start: ${formatTime(start, unit, (stop - start) / 100)}`, `Duration: ${duration}`];
  }

  private pointOf({ clientX, clientY }: MouseEvent): { x: number; y: number } {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  private spanUnder(event: MouseEvent): ReturnType<Rows['spanAt']> {
    const { viewport } = this;
    const { x, y } = this.pointOf(event);
    if (x < viewport.gutter || y < HEAD_HEIGHT) return undefined;
    const reach = (HOVER_REACH * viewport.length) / viewport.width;
    return this.rows.spanAt(viewport.timeAt(x), y - HEAD_HEIGHT + this.element.scrollTop, reach);
  }

  private hover(event: PointerEvent): void {
    const { x, y } = this.pointOf(event);
    this.pointerX = x >= this.viewport.gutter ? x : undefined;
    const depth = y - HEAD_HEIGHT + this.element.scrollTop;
    const [named] =
      this.pointerX === undefined && y > HEAD_HEIGHT ? this.rows.between(depth, depth + 1) : [];
    if (named) return this.tooltip.show(event, named.track.label, [named.track.name]);
    const found = event.buttons === 0 ? this.spanUnder(event) : undefined;
    if (!found) return this.tooltip.hide();
    const { span, row } = found;
    const { signal, label } = row.track;
    const several = span.events.toLocaleString('en-US');
    const value =
      signal && signal.bits > 1 && /^[\da-f]{1,16}$/.test(span.name) ? `0x${span.name}` : span.name;
    const merged = signal
      ? `${several} changes, the last to ${value}`
      : `${several} spans, mostly ${value}`;
    this.tooltip.show(event, span.events > 1 ? merged : value, [label, ...this.describe(span)]);
  }

  private wheel(factor: number, event: WheelEvent): void {
    const { viewport } = this;
    const { x } = this.pointOf(event);
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (x < viewport.gutter) this.element.scrollTop += event.deltaY;
    else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY))
      viewport.pan((sideways * viewport.length) / viewport.width);
    else viewport.zoom(factor, x);
  }

  private beginDrag(pressed: PointerEvent): Drag {
    const { viewport, listener } = this;
    const { extent } = viewport;
    const timeAt = (event: MouseEvent): number => viewport.timeAt(this.pointOf(event).x);
    const held = timeAt(pressed);
    if (this.pointOf(pressed).y < OVERVIEW_HEIGHT) {
      const inWhole = (event: MouseEvent): number =>
        extent.start +
        ((this.pointOf(event).x - viewport.gutter) / viewport.width) * (extent.stop - extent.start);
      const from = inWhole(pressed);
      return {
        move: (event) => viewport.show(rangeOf(from, inWhole(event), extent)),
        click: () => viewport.pan(from - (viewport.start + viewport.stop) / 2),
      };
    }
    if (pressed.shiftKey || pressed.pointerType === 'touch')
      return { move: (event) => viewport.pan(held - timeAt(event)) };
    return {
      move: (event) => {
        this.selection = rangeOf(held, timeAt(event), viewport);
        this.redraw();
      },
      end: () => this.selection && listener.selected(this.selection),
      click: () => {
        const found = this.spanUnder(pressed);
        listener.picked(found?.row.track.signal ? undefined : found?.span);
      },
    };
  }
}

/** The whole units between two times, in either order. */
function rangeOf(one: number, other: number, within: TimeRange): TimeRange {
  const start = Math.floor(clamp(Math.min(one, other), within.start, within.stop));
  const stop = Math.ceil(clamp(Math.max(one, other), within.start, within.stop));
  return { start, stop: Math.max(start + 1, stop) };
}
