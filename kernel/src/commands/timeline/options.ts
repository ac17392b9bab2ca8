import { from, to } from '../common-options.js';
import type { OptionSpecs, OptionValues } from '../options.js';
import { traceOptions } from '../trace-options.js';

const MAX_PIXELS = 10_000;

export const rangeOptions = {
  ...traceOptions,
  from: { ...from, type: 'integer' },
  to: { ...to, type: 'integer' },
  part: {
    type: 'integer',
    many: true,
    commaSeparated: true,
    placeholder: 'N,N',
    help: 'Only these parts, each a rank or a file',
  },
} as const satisfies OptionSpecs;

export const timelineOptions = {
  ...rangeOptions,
  timeBaseOf: {
    type: 'integer',
    placeholder: 'PART',
    help: "Count --from and --to from this part's own time base, as a finding's range does",
  },
  track: { type: 'string', many: true, placeholder: 'NAME', help: 'Only these tracks' },
  signal: {
    type: 'string',
    many: true,
    placeholder: 'PATH',
    help: "Add a waveform's signal as a track; implies --raw",
  },
  pixels: {
    type: 'integer',
    placeholder: 'N',
    least: 1,
    most: MAX_PIXELS,
    help: 'Spans too short to see at this width are merged; by default few enough to save',
  },
} as const satisfies OptionSpecs;

export type RangeOptions = OptionValues<typeof rangeOptions>;
export type TimelineOptions = OptionValues<typeof timelineOptions>;

export function needsRaw({ raw, signal }: TimelineOptions): boolean {
  return raw || signal.length > 0;
}
