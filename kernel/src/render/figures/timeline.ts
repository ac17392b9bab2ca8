// A timeline for places without the widget: a picture, and lines of text.
import stringWidth from 'string-width';
import { assignLanes, reservedLanes, spanColour } from '../../../../schemas/display/spans.js';
import { timeTicks } from '../../../../schemas/display/times.js';
import type { Span, TimeRange, Track } from '../../../../schemas/figures.js';
import type { TimeUnit } from '../../../../schemas/store.js';
import { groupBy } from '../../io/groups.js';
import { maxOf, sumOf } from '../../io/totals.js';
import { ellipsize } from '../../io/words.js';
import { escapeHtml } from '../markup.js';
import { CANVAS, FONT_FAMILY, NOTE_INK, PAGE_WIDTH } from './model/style.js';

type Row = Track & { spans: Span[] };

export interface TimelinePicture {
  title: string;
  unit: TimeUnit;
  range: TimeRange;
  /** The width at which the spans were merged. */
  pixels: number;
  rows: Row[];
}

const GUTTER = 170;
const AXIS_HEIGHT = 22;
const LANE_HEIGHT = 13;
const LEGEND_NAMES = 5;
const TEXT_COLUMNS = 64;
const COARSE_NOTE =
  'A coarse picture. Zooming needs the trace, the pccx kernel and a trusted notebook.';

function label(x: number, y: number, text: string): string {
  return `<text x="${x.toFixed(0)}" y="${y}">${escapeHtml(text)}</text>`;
}

function busiestNames(rows: readonly Row[]): string[] {
  const spans = rows.filter(({ signal }) => !signal).flatMap((row) => row.spans);
  return [...groupBy(spans, ({ name }) => name)]
    .map(([name, group]) => ({ name, busy: sumOf(group, ({ busy }) => busy) }))
    .sort((left, right) => right.busy - left.busy)
    .slice(0, LEGEND_NAMES)
    .map(({ name }) => name);
}

export function timelineSvg({ title, unit, range, pixels, rows }: TimelinePicture): string {
  const length = range.stop - range.start;
  const xOf = (time: number): number =>
    GUTTER + (PAGE_WIDTH - GUTTER) * Math.min(1, Math.max(0, (time - range.start) / length));
  // One path a colour is a tenth of the size of one rectangle a span.
  const paths = new Map<string, string>();
  const labels: string[] = [];
  let top = AXIS_HEIGHT;
  for (const row of rows) {
    const lanes = assignLanes(
      row.spans,
      length / pixels,
      reservedLanes(row.spans, length / pixels),
    );
    row.spans.forEach(({ start, stop, name }, index) => {
      if (row.signal?.bits === 1 && name === '0') return;
      const x = Math.round(xOf(start));
      const y = top + (lanes[index]! + 0.5) * LANE_HEIGHT;
      const colour = spanColour(name);
      const width = Math.max(1, Math.round(xOf(stop)) - x);
      paths.set(colour, `${paths.get(colour) ?? ''}M${x} ${y}h${width}`);
    });
    labels.push(label(4, top + 10, ellipsize(row.label, 30)));
    top += (maxOf(lanes, (lane) => lane) + 1) * LANE_HEIGHT + 3;
  }
  const ticks = timeTicks(range, unit, 7).map(
    ({ time, label: text }) =>
      `<path d="M${xOf(time).toFixed(0)} 6V${top}" stroke="#dddddd"/>${label(xOf(time) + 3, 14, text)}`,
  );
  const legend = busiestNames(rows).map((name, index) => {
    const x = GUTTER + index * 140;
    return `<rect x="${x}" y="${top + 6}" width="10" height="10" fill="${spanColour(name)}"/>${label(x + 14, top + 15, ellipsize(name, 20))}`;
  });
  const height = top + 40;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${PAGE_WIDTH} ${height}" role="img" font-family="${FONT_FAMILY}" font-size="10.5" fill="${NOTE_INK}">`,
    `<title>${escapeHtml(title)}</title><rect width="${PAGE_WIDTH}" height="${height}" fill="${CANVAS}"/>`,
    label(4, 14, unit === 'cycle' ? 'cycles' : 'time') + ticks.join(''),
    ...[...paths].map(
      ([colour, path]) =>
        `<path d="${path}" stroke="${colour}" stroke-width="${LANE_HEIGHT - 1}"/>`,
    ),
    [...labels, ...legend, label(GUTTER, top + 33, COARSE_NOTE)].join(''),
    '</svg>',
  ].join('\n');
}

/** One line a track, darker where it is busier or, for a signal, where it is not zero. */
export function timelineText({ title, range, rows }: TimelinePicture): string {
  const perColumn = (range.stop - range.start) / TEXT_COLUMNS;
  const labels = rows.map((row) => ellipsize(row.label, 30));
  const labelWidth = maxOf(labels, (text) => stringWidth(text));
  const lines = rows.map(({ spans, signal }, index) => {
    const columns = Array.from({ length: TEXT_COLUMNS }, (_, column) => {
      const left = range.start + column * perColumn;
      const covered = spans.reduce((sum, { start, stop, busy, name }) => {
        const overlap = Math.min(stop, left + perColumn) - Math.max(start, left);
        const density = signal ? Number(name !== '0') : busy / (stop - start);
        return overlap > 0 ? sum + overlap * density : sum;
      }, 0);
      return ' ░▒▓█'[Math.min(4, Math.ceil((4 * covered) / perColumn))];
    });
    const name = labels[index]!;
    return `${name}${' '.repeat(labelWidth - stringWidth(name))} │${columns.join('')}│`;
  });
  return [title, ...lines].join('\n');
}
