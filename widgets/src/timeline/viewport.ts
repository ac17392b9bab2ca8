import type { TimeRange } from '../../../schemas/figures.js';
import { clamp } from '../dom.js';

const SHORTEST = 8;

/** The stretch of time on show, and where it lies on the canvas. */
export class Viewport implements TimeRange {
  start = 0;
  stop = 1;
  /** The width of the track names, and that of the spans beside them. */
  gutter = 0;
  width = 1;

  constructor(
    readonly extent: TimeRange,
    private readonly onChange: () => void,
  ) {}

  get length(): number {
    return this.stop - this.start;
  }

  /** In whole units, as commands take it. */
  get range(): TimeRange {
    return { start: Math.floor(this.start), stop: Math.ceil(this.stop) };
  }

  xOf(time: number): number {
    return this.gutter + ((time - this.start) / this.length) * this.width;
  }

  timeAt(x: number): number {
    return this.start + ((x - this.gutter) / this.width) * this.length;
  }

  /** Where a range begins and ends on the canvas, in whole pixels and as far as it is in sight. */
  sides({ start, stop }: TimeRange): [left: number, right: number] {
    const xOf = (time: number): number =>
      clamp(Math.round(this.xOf(time)), this.gutter, this.gutter + this.width);
    return [xOf(start), xOf(stop)];
  }

  /** The same for what is on show, within the overview of the whole extent. */
  get overviewSides(): [left: number, right: number] {
    const { start, stop } = this.extent;
    const xOf = (time: number): number =>
      Math.round(this.gutter + ((time - start) / (stop - start)) * this.width);
    return [xOf(this.start), Math.max(xOf(this.start) + 2, xOf(this.stop))];
  }

  overviewTimeAt(x: number): number {
    const { start, stop } = this.extent;
    return start + ((x - this.gutter) / this.width) * (stop - start);
  }

  show({ start, stop }: TimeRange): void {
    const { extent } = this;
    const length = Math.min(Math.max(SHORTEST, stop - start), extent.stop - extent.start);
    this.start = clamp((start + stop - length) / 2, extent.start, extent.stop - length);
    this.stop = this.start + length;
    this.onChange();
  }

  /** Shows a range with `margin` times its length on either side. */
  frame({ start, stop }: TimeRange, margin: number): void {
    this.show({ start: start - (stop - start) * margin, stop: stop + (stop - start) * margin });
  }

  pan(time: number): void {
    this.show({ start: this.start + time, stop: this.stop + time });
  }

  /** The time at `x` stays there. */
  zoom(factor: number, x: number = this.gutter + this.width / 2): void {
    const held = clamp(this.timeAt(x), this.start, this.stop);
    const length = Math.max(SHORTEST, this.length / factor);
    const start = held - ((held - this.start) / this.length) * length;
    this.show({ start, stop: start + length });
  }
}
