import { formatRange, readableUnit } from '../../../../schemas/display/times.js';
import type { SavedSpan, Span, Timeline } from '../../../../schemas/figures.js';
import type { View } from '../../../../schemas/view.js';
import { groupBy } from '../../io/groups.js';
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { timelineSvg, timelineText } from '../../render/figures/timeline.js';
import { diagnosticsBlocks } from '../../render/report/findings.js';
import { tableBlock } from '../../render/report/tables.js';
import { optionsOf } from '../options.js';
import { needsRaw, rangeOptions, type TimelineOptions } from './options.js';
import type { FindResult, TimelineResult, TotalsResult } from './run.js';

export function timelineView(result: TimelineResult, options: TimelineOptions): View {
  const { unit, extent, range, pixels, overview, signals, omittedTracks } = result;
  const byTrack = groupBy(result.spans, ({ part, track }) => `${part} ${track}`);
  const rows = result.tracks.map((track) => ({
    ...track,
    spans: byTrack.get(`${track.part} ${track.name}`) ?? [],
  }));
  const names = new Map<string, number>();
  const save = ({ start, stop, name, events, busy }: Span): SavedSpan => {
    if (!names.has(name)) names.set(name, names.size);
    return [start, stop - start, names.get(name)!, events, busy];
  };
  const raw = needsRaw(options);
  const timeline: Timeline = {
    trace: optionsOf(rangeOptions, { ...options, raw, from: undefined, to: undefined }),
    unit,
    extent,
    view: { ...range, pixels },
    tracks: rows.map((row) => ({ ...row, spans: JSON.stringify(row.spans.map(save)) })),
    names: [...names.keys()],
    overview,
    signals,
  };
  const picture = { title: `Timeline of ${formatRange(range, unit)}`, unit, range, pixels, rows };
  const view: View = [
    ...diagnosticsBlocks(result.diagnostics),
    { type: 'figure', svg: timelineSvg(picture), text: timelineText(picture), timeline },
  ];
  if (omittedTracks === 0) return view;
  const text = `${count(omittedTracks, 'more track is', 'more tracks are')} left out. Choose with --part or --track.`;
  return [...view, { type: 'text', text }];
}

export function totalsView(result: TotalsResult): View {
  const { name: unit, size } = readableUnit(result.range.stop - result.range.start, result.unit);
  const events = sumOf(result.rows, (row) => row.events);
  const text = `${count(events, 'event')} in ${formatRange(result.range, result.unit)}.`;
  if (events === 0) return [{ type: 'text', text }];
  const columns = ['name', 'events', `${unit} in range`, `mean ${unit}`, `longest ${unit}`];
  const rows = result.rows.map((row) => [
    row.name,
    row.events,
    ...[row.total, row.mean, row.longest].map((time) => time / size),
  ]);
  return [
    { type: 'text', text },
    { type: 'table', columns, rows, codeColumns: [0] },
  ];
}

export function foundView({ matches, spans, range, unit }: FindResult): View {
  const text = `${count(matches, 'match', 'matches')} in ${formatRange(range, unit)}.`;
  return [
    { type: 'text', text },
    ...(spans.length > 0 ? [tableBlock(spans, { totalRows: matches })] : []),
  ];
}
