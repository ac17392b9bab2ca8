import { assignLanes, reservedLanes } from '../../../schemas/display.js';
import type { SavedSpan, Span, Timeline, Track } from '../../../schemas/figures.js';

export const LANE_HEIGHT = 18;
export const ROW_PADDING = 3;

/** Spans, each with its lane. */
interface Laid {
  spans: Span[];
  lanes: number[];
}

export interface Row extends Laid {
  readonly track: Track;
  /** What the notebook holds, drawn where the kernel has sent nothing newer. */
  readonly saved: Laid;
  /** The names that have a lane each. */
  readonly reserved: readonly string[];
  /** Never shrinks, so that rows stay where they are while zooming. */
  laneCount: number;
  top: number;
}

export function heightOf({ laneCount }: Row): number {
  return laneCount * LANE_HEIGHT + 2 * ROW_PADDING;
}

function keyOf(part: number, name: string): string {
  return `${part} ${name}`;
}

/** A timeline's tracks, with their spans and their places from top to bottom. */
export class Rows {
  readonly all: Row[];
  height = 0;

  constructor({ tracks, names, view }: Timeline) {
    this.all = tracks.map(({ spans: packed, ...track }) => {
      const spans = (JSON.parse(packed) as SavedSpan[]).map(
        ([start, length, name, events, busy]) => ({
          part: track.part,
          track: track.name,
          name: names[name] ?? '',
          start,
          stop: start + length,
          events,
          busy,
        }),
      );
      const perPixel = (view.stop - view.start) / view.pixels;
      const reserved = reservedLanes(spans, perPixel);
      const saved = { spans, lanes: assignLanes(spans, perPixel, reserved) };
      return { track, saved, reserved, ...saved, laneCount: 1, top: 0 };
    });
    this.place();
  }

  between(top: number, bottom: number): Row[] {
    return this.all.filter((row) => row.top < bottom && row.top + heightOf(row) > top);
  }

  fill(rows: readonly Row[], spans: readonly Span[], perPixel: number): void {
    const byTrack = new Map(rows.map(({ track }) => [keyOf(track.part, track.name), [] as Span[]]));
    for (const span of spans) byTrack.get(keyOf(span.part, span.track))?.push(span);
    for (const row of rows) {
      row.spans = byTrack.get(keyOf(row.track.part, row.track.name)) ?? [];
      row.lanes = assignLanes(row.spans, perPixel, row.reserved);
    }
    this.place();
  }

  restoreSaved(): void {
    for (const row of this.all) Object.assign(row, row.saved);
  }

  /** The span nearest to `time` and within `reach` of it, in the lane at height `y`. */
  spanAt(time: number, y: number, reach: number): { row: Row; span: Span } | undefined {
    const [row] = this.between(y, y + 1);
    if (!row) return undefined;
    const lane = Math.floor((y - row.top - ROW_PADDING) / LANE_HEIGHT);
    const distance = ({ start, stop }: Span): number => Math.max(0, start - time, time - stop);
    const [span] = row.spans
      .filter((each, index) => row.lanes[index] === lane && distance(each) <= reach)
      .reverse()
      .sort((left, right) => distance(left) - distance(right));
    return span && { row, span };
  }

  private place(): void {
    this.height = 0;
    for (const row of this.all) {
      row.laneCount = row.lanes.reduce((most, lane) => Math.max(most, lane + 1), row.laneCount);
      row.top = this.height;
      this.height += heightOf(row);
    }
  }
}
