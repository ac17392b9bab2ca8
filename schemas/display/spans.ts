// Where a span lies in its track, and in which colour.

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
