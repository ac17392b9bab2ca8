import { tableFromIPC } from 'apache-arrow';
import type { Span } from '../../../schemas/figures.js';

/** Reads an Arrow stream a column at a time, which is several times faster than by rows. */
export function readSpans(stream: Uint8Array): Span[] {
  const table = tableFromIPC(stream);
  const column = (name: keyof Span): ArrayLike<unknown> =>
    table.getChild(name)!.toArray() as ArrayLike<unknown>;
  const [part, track, name] = [column('part'), column('track'), column('name')];
  const [start, stop, events, busy] = [
    column('start'),
    column('stop'),
    column('events'),
    column('busy'),
  ];
  return Array.from({ length: table.numRows }, (_, row) => ({
    part: Number(part[row]),
    track: String(track[row]),
    name: String(name[row]),
    start: Number(start[row]),
    stop: Number(stop[row]),
    events: Number(events[row]),
    busy: Number(busy[row]),
  }));
}
