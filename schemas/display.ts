// How data reads on screen. The kernel's fallbacks and the widgets share it, so that they agree.
// It imports no zod, which keeps that out of the browser.
import type { TimeUnit } from './store.js';
import type { Cell } from './view.js';

export const VIEW_MIME = 'application/vnd.pccx.view+json';
export const VIEW_VERSION = 1;
export const WORKBENCH_TARGET = 'pccx.workbench.v1';

/** Fractions get six significant digits; `--json` has them in full. */
export function formatCell(cell: Cell): string {
  if (typeof cell !== 'number' || Number.isInteger(cell)) return String(cell ?? '');
  return String(Math.abs(cell) >= 1e5 ? Number(cell.toFixed(1)) : Number(cell.toPrecision(6)));
}

const TIME_UNITS = ['fs', 'ps', 'ns', 'us', 'ms', 's'] as const;

/** The largest unit that `time` fills, and how many of `unit` make one of it. */
export function readableUnit(time: number, unit: TimeUnit): { name: string; size: number } {
  if (unit === 'cycle') return { name: 'cycles', size: 1 };
  const own = TIME_UNITS.indexOf(unit);
  const filled = Math.floor(Math.log10(Math.max(1, time)) / 3);
  const rise = Math.min(filled, TIME_UNITS.length - 1 - own);
  return { name: TIME_UNITS[own + rise]!.replace('us', 'µs'), size: 1000 ** rise };
}

/** A time with the digits that tell times `step` apart. Cycles are a bare number. */
export function formatTime(time: number, unit: TimeUnit, step: number = time / 1000): string {
  if (unit === 'cycle') return Math.round(time).toLocaleString('en-US');
  const { name, size } = readableUnit(Math.max(Math.abs(time), step), unit);
  const digits = Math.max(0, Math.ceil(Math.log10(size / Math.max(1, step)) - 1e-9));
  return `${(time / size).toLocaleString('en-US', { maximumFractionDigits: digits })} ${name}`;
}

/** At most `most` round times from `start` to `stop`, with their labels. */
export function timeTicks(
  { start, stop }: { start: number; stop: number },
  unit: TimeUnit,
  most: number,
): { time: number; label: string }[] {
  const least = Math.max(1, (stop - start) / Math.max(1, most));
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => decade * factor >= least) ?? 10);
  const first = Math.ceil(start / step);
  return Array.from({ length: Math.max(0, Math.floor(stop / step) - first + 1) }, (_, index) => {
    const time = (first + index) * step || 0;
    return { time, label: formatTime(time, unit, step) };
  });
}

/** Each is light enough for black text, and stands out on white and on near-black. */
const PALETTE = [
  ...['#6fb1e8', '#f2a65a', '#72c78d', '#c59be6', '#e88bb4', '#5cc9c4'],
  ...['#d9c457', '#9aa7f0', '#a9c966', '#d9a384', '#8fc1d4', '#e79a8d'],
];
const NPU_COLOURS = new Map([
  ['DMA_READ', '#6fb1e8'],
  ['MAC_COMPUTE', '#72c78d'],
  ['DMA_WRITE', '#c59be6'],
  ['SYSTOLIC_STALL', '#ee8277'],
  ['BARRIER_SYNC', '#d9c457'],
]);

/** The same name has the same colour in every picture, and so have `step#1` and `step#2`. */
export function spanColour(name: string): string {
  let hash = 0;
  for (const letter of name.replace(/#\d+$/, '')) hash = (hash * 31 + letter.charCodeAt(0)) >>> 0;
  return NPU_COLOURS.get(name) ?? PALETTE[hash % PALETTE.length]!;
}

const MAX_LANES = 10;
const NPU_NAMES = [...NPU_COLOURS.keys()];

interface Placed {
  name: string;
  start: number;
  stop: number;
}

/**
 * The first lane in which each span has room, for spans ordered by start. Spans may overlap by up
 * to a pixel and a half, since those that stand for several reach into the next pixel.
 * A name in `reserved` has the lane at its position to itself.
 */
export function assignLanes(
  spans: readonly Placed[],
  perPixel: number,
  reserved: readonly string[] = [],
): number[] {
  const slack = perPixel > 1 ? 1.5 * perPixel : 0;
  const ends = reserved.map(() => -Infinity);
  return spans.map(({ name, start, stop }) => {
    const isOpen = (lane: number): boolean => (reserved[lane] ?? name) === name;
    const free = ends.findIndex((end, lane) => isOpen(lane) && end <= start + slack);
    const lane = free >= 0 ? free : Math.min(ends.length, MAX_LANES - 1);
    ends[lane] = Math.max(stop, ends[lane] ?? stop);
    return lane;
  });
}

/** Where the units of an NPU core work at once, each reads best in a lane of its own. */
export function reservedLanes(spans: readonly Placed[], perPixel: number): string[] {
  const units = spans.filter(({ name }) => NPU_COLOURS.has(name));
  const overlaps = assignLanes(units, perPixel).some((lane) => lane > 0);
  return overlaps ? NPU_NAMES.filter((name) => units.some((span) => span.name === name)) : [];
}
