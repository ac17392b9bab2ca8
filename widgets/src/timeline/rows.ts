import { assignLanes, reservedLanes } from '../../../schemas/display/spans.js';
import type { SavedSpan, Span, Timeline, Track } from '../../../schemas/figures.js';

export const LANE_HEIGHT = 18;
export const ROW_PADDING = 3;
export const GROUP_HEIGHT = 19;
/** In a trace of several parts, it follows the rank or the file in a track's label. */
const AFTER_OWNER = ' · ';

/** Spans, each with its lane. */
interface Laid {
  spans: Span[];
  lanes: number[];
}

/** The rows of one rank or file, under a heading that folds them. */
export interface Group {
  readonly label: string;
  readonly rows: Row[];
  isFolded: boolean;
  top: number;
}

export interface Row extends Laid {
  readonly track: Track;
  /** The track's, less what the group's says. */
  label: string;
  group?: Group;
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
  readonly groups: Group[] = [];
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
      return { track, label: track.label, saved, reserved, ...saved, laneCount: 1, top: 0 };
    });
    if (new Set(tracks.map(({ part }) => part)).size > 1) this.gather();
    this.place();
  }

  between(top: number, bottom: number): Row[] {
    return this.all.filter(
      (row) => !row.group?.isFolded && row.top < bottom && row.top + heightOf(row) > top,
    );
  }

  rowOf({ part, track }: Pick<Span, 'part' | 'track'>): Row | undefined {
    return this.all.find((row) => row.track.part === part && row.track.name === track);
  }

  groupAt(y: number): Group | undefined {
    return this.groups.find(({ top }) => top <= y && y < top + GROUP_HEIGHT);
  }

  fold(groups: readonly Group[], isFolded: boolean): void {
    for (const group of groups) group.isFolded = isFolded;
    this.place();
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
  spanAt(row: Row, time: number, y: number, reach: number): Span | undefined {
    const lane = Math.floor((y - row.top - ROW_PADDING) / LANE_HEIGHT);
    const distance = ({ start, stop }: Span): number => Math.max(0, start - time, time - stop);
    const [span] = row.spans
      .filter((each, index) => row.lanes[index] === lane && distance(each) <= reach)
      .reverse()
      .sort((left, right) => distance(left) - distance(right));
    return span;
  }

  private gather(): void {
    for (const row of this.all) {
      const [owner = '', ...rest] = row.label.split(AFTER_OWNER);
      if (rest.length === 0) continue;
      if (this.groups.at(-1)?.rows[0]?.track.part !== row.track.part)
        this.groups.push({ label: owner, rows: [], isFolded: false, top: 0 });
      row.group = this.groups.at(-1)!;
      row.group.rows.push(row);
      row.label = rest.join(AFTER_OWNER);
    }
  }

  private place(): void {
    this.height = 0;
    for (const row of this.all) {
      row.laneCount = row.lanes.reduce((most, lane) => Math.max(most, lane + 1), row.laneCount);
      if (row === row.group?.rows[0]) {
        row.group.top = this.height;
        this.height += GROUP_HEIGHT;
      }
      row.top = this.height;
      if (!row.group?.isFolded) this.height += heightOf(row);
    }
  }
}
