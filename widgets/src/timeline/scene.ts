import type { Span, Timeline, TimeRange } from '../../../schemas/figures.js';
import type { Row, Rows } from './rows.js';
import type { Viewport } from './viewport.js';

export const OVERVIEW_HEIGHT = 26;
/** The overview and the axis. */
export const HEAD_HEIGHT = OVERVIEW_HEIGHT + 20;

export type SpanPlace = Pick<Span, 'part' | 'track' | 'name' | 'start' | 'stop'>;

/** All that a frame shows. */
export interface Scene {
  readonly timeline: Timeline;
  readonly viewport: Viewport;
  readonly rows: Rows;
  readonly rowsInSight: readonly Row[];
  readonly scrollTop: number;
  /** In lower case. Spans without it in their name are dimmed. */
  readonly search: string;
  readonly selectedRange: TimeRange | undefined;
  readonly selectedSpan: SpanPlace | undefined;
  /** The row in which keys step from span to span. */
  readonly selectedRow: Row | undefined;
  readonly hoveredSpan: Span | undefined;
  /** Set while the pointer is over the spans. */
  readonly pointerX: number | undefined;
}

export function isSameSpan(one: SpanPlace, other: SpanPlace | undefined): boolean {
  return (
    one.start === other?.start &&
    one.stop === other.stop &&
    one.name === other.name &&
    one.track === other.track &&
    one.part === other.part
  );
}
