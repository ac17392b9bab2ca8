import type { Span, Timeline, TimeRange } from '../../../schemas/figures.js';
import { clamp, type Drag, make, onDrag, onWheelZoom } from '../dom.js';
import { Tooltip } from '../parts.js';
import { factList, factsOf, titleOf } from './details.js';
import { paintHead } from './paint-head.js';
import { paintTracks } from './paint-tracks.js';
import { Pen } from './pen.js';
import { type Group, heightOf, type Row, Rows } from './rows.js';
import { HEAD_HEIGHT, isSameSpan, OVERVIEW_HEIGHT, type Scene } from './scene.js';
import { Viewport } from './viewport.js';

/** Holds until the board is on the page, where its style sheet decides. */
const DEFAULT_MAX_HEIGHT = 460;
const HOVER_REACH = 2;

export interface BoardListener {
  /** Other times or tracks have come into sight. */
  moved(): void;
  rangeSelected(): void;
  /** A click, on a span or beside any. */
  clicked(span: Span | undefined): void;
}

/** The canvas of a timeline, and what the pointer does on it. */
export class Board implements Scene {
  readonly element: HTMLElement;
  readonly viewport: Viewport;
  rows: Rows;
  search = '';
  selectedRange: Scene['selectedRange'];
  selectedSpan: Scene['selectedSpan'];
  selectedRow: Scene['selectedRow'];
  hoveredSpan: Scene['hoveredSpan'];
  pointerX: Scene['pointerX'];
  private readonly canvas = make('canvas');
  private readonly spacer = make('div', {}, this.canvas);
  private readonly tooltip: Tooltip;
  private maxHeight = DEFAULT_MAX_HEIGHT;
  private frame = 0;

  constructor(
    public timeline: Timeline,
    private readonly listener: BoardListener,
    signal: AbortSignal,
  ) {
    const { canvas } = this;
    this.element = make(
      'div.pccx-board',
      { role: 'application', ariaLabel: 'Timeline' },
      this.spacer,
    );
    this.tooltip = new Tooltip(canvas, signal);
    this.rows = new Rows(timeline);
    this.viewport = new Viewport(timeline.extent, () => this.moved());
    this.element.onscroll = () => this.moved();
    canvas.onpointermove = (event) => this.hover(event);
    canvas.onpointerleave = () => {
      this.pointerX = this.hoveredSpan = undefined;
      this.redraw();
    };
    onDrag(canvas, (pressed) => this.beginDrag(pressed));
    onWheelZoom(this.element, (factor, event) => this.wheel(factor, event));

    const sizes = new ResizeObserver(() => this.measure());
    sizes.observe(canvas);
    const themes = new MutationObserver(() => this.redraw());
    themes.observe(document.body, { attributeFilter: ['data-theme', 'data-jp-theme-light'] });
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.redraw(), {
      signal,
    });
    signal.addEventListener('abort', () => [sizes, themes].forEach((each) => each.disconnect()));
  }

  get scrollTop(): number {
    return this.element.scrollTop;
  }

  get rowsInSight(): Row[] {
    return this.rows.between(this.scrollTop, this.scrollTop + this.maxHeight - HEAD_HEIGHT);
  }

  /** About the pointer, while that is over the spans. */
  zoom(factor: number): void {
    this.viewport.zoom(factor, this.pointerX);
  }

  fit(): void {
    this.viewport.show(this.viewport.extent);
  }

  /** Shows other tracks of the same trace. */
  load(timeline: Timeline): void {
    this.timeline = timeline;
    this.rows = new Rows(timeline);
    this.selectedRow = undefined;
    this.element.scrollTop = 0;
    this.measure();
  }

  /** Also brings it into sight. */
  selectRow(row: Row | undefined): void {
    this.selectedRow = row;
    if (row?.group?.isFolded) this.fold([row.group], false);
    this.redraw();
    if (!row) return;
    const lowest = row.top + heightOf(row) - (this.maxHeight - HEAD_HEIGHT);
    this.element.scrollTop = Math.min(row.top, Math.max(lowest, this.scrollTop));
  }

  /** Selects the row above or below; at first, the top one in sight. */
  stepRow(by: 1 | -1): void {
    const { all } = this.rows;
    const { selectedRow } = this;
    this.selectRow(
      selectedRow ? (all[all.indexOf(selectedRow) + by] ?? selectedRow) : this.rowsInSight[0],
    );
  }

  /** The span after or before the selected one in its row; at first, the one in the middle. */
  neighbour(by: 1 | -1): Span | undefined {
    const { viewport, selectedSpan } = this;
    if (!this.selectedRow) this.stepRow(1);
    const spans = this.selectedRow?.spans ?? [];
    const position = spans.findIndex((span) => isSameSpan(span, selectedSpan));
    if (position >= 0) return spans[position + by] ?? spans[position];
    const middle = (viewport.start + viewport.stop) / 2;
    return spans.findLast(({ start }) => start <= middle) ?? spans[0];
  }

  fold(groups: readonly Group[], isFolded: boolean): void {
    this.rows.fold(groups, isFolded);
    this.moved();
  }

  redraw(): void {
    const { viewport, canvas } = this;
    const height = HEAD_HEIGHT + this.rows.height;
    this.spacer.style.height = `${height}px`;
    this.element.style.height = canvas.style.height = `${Math.min(this.maxHeight, height)}px`;
    this.element.dataset.range = `${viewport.range.start} ${viewport.range.stop}`;
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const pen = new Pen(canvas);
      paintHead(pen, this);
      paintTracks(pen, this);
    });
  }

  private moved(): void {
    this.tooltip.hide();
    this.hoveredSpan = undefined;
    this.redraw();
    if (this.element.clientWidth > 0) this.listener.moved();
  }

  private measure(): void {
    const { canvas, viewport } = this;
    if (canvas.clientWidth === 0) return;
    const longest = Math.max(11, ...this.rows.all.map(({ label }) => label.length));
    const indent = this.rows.groups.length > 0 ? 36 : 24;
    viewport.gutter = Math.round(Math.min(indent + 6 * longest, 240, canvas.clientWidth / 3));
    viewport.width = canvas.clientWidth - viewport.gutter;
    this.maxHeight =
      Math.floor(parseFloat(getComputedStyle(this.element).maxHeight)) || DEFAULT_MAX_HEIGHT;
    this.moved();
  }

  private pointOf({ clientX, clientY }: MouseEvent): { x: number; y: number } {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  private under(event: MouseEvent): { group?: Group; row?: Row; span?: Span } {
    const { viewport, rows } = this;
    const { x, y } = this.pointOf(event);
    if (y < HEAD_HEIGHT) return {};
    const depth = y - HEAD_HEIGHT + this.scrollTop;
    const [row] = rows.between(depth, depth + 1);
    if (!row) return { group: rows.groupAt(depth) };
    if (x < viewport.gutter) return { row };
    const reach = (HOVER_REACH * viewport.length) / viewport.width;
    return { row, span: rows.spanAt(row, viewport.timeAt(x), depth, reach) };
  }

  private hover(event: PointerEvent): void {
    const { x, y } = this.pointOf(event);
    const { group, row, span } = event.buttons === 0 ? this.under(event) : {};
    const isOnOverview = y < OVERVIEW_HEIGHT;
    this.pointerX = x >= this.viewport.gutter && !isOnOverview ? x : undefined;
    this.hoveredSpan = span;
    this.canvas.style.cursor = isOnOverview ? 'ew-resize' : (group ?? span) ? 'pointer' : '';
    this.redraw();
    if (row && span) {
      const facts = factList(factsOf(span, row.track, this.timeline.unit));
      this.tooltip.show(event, titleOf(span, row.track), [facts]);
    } else if (row && this.pointerX === undefined)
      this.tooltip.show(event, row.track.label, [row.track.signal?.path ?? row.track.name]);
    else this.tooltip.hide();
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

  /** The part on show can be dragged along; a drag elsewhere shows the range that it covers. */
  private dragOverview(pressed: PointerEvent): Drag {
    const { viewport } = this;
    const { extent, start } = viewport;
    const timeAt = (event: MouseEvent): number => viewport.overviewTimeAt(this.pointOf(event).x);
    const held = timeAt(pressed);
    const [left, right] = viewport.overviewSides;
    const { x } = this.pointOf(pressed);
    const isOnShown = x >= left - HOVER_REACH && x <= right + HOVER_REACH;
    return {
      move:
        isOnShown && right - left < viewport.width
          ? (event) => viewport.pan(start + timeAt(event) - held - viewport.start)
          : (event) => viewport.show(rangeOf(held, timeAt(event), extent)),
      click: () => viewport.pan(held - (viewport.start + viewport.stop) / 2),
    };
  }

  private beginDrag(pressed: PointerEvent): Drag {
    const { viewport, listener } = this;
    if (this.pointOf(pressed).y < OVERVIEW_HEIGHT) return this.dragOverview(pressed);
    const timeAt = (event: MouseEvent): number => viewport.timeAt(this.pointOf(event).x);
    const held = timeAt(pressed);
    const click = (): void => {
      const { group, row, span } = this.under(pressed);
      if (group) return this.fold([group], !group.isFolded);
      this.selectedRow = row;
      listener.clicked(span);
    };
    if (pressed.shiftKey || pressed.pointerType === 'touch')
      return { move: (event) => viewport.pan(held - timeAt(event)), click };
    return {
      move: (event) => {
        this.selectedRange = rangeOf(held, timeAt(event), viewport);
        this.redraw();
      },
      end: () => listener.rangeSelected(),
      click,
    };
  }
}

/** The whole units between two times, in either order. */
function rangeOf(one: number, other: number, within: TimeRange): TimeRange {
  const start = Math.floor(clamp(Math.min(one, other), within.start, within.stop));
  const stop = Math.ceil(clamp(Math.max(one, other), within.start, within.stop));
  return { start, stop: Math.max(start + 1, stop) };
}
