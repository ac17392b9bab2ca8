// What a front end needs, beyond a picture, to make a figure interactive.
import { z } from 'zod';
import { TimeUnit } from './store.js';

const Scalar = z.union([z.string(), z.number(), z.boolean()]);

/** A command's options, by their keys in the command table. */
export const Options = z.record(z.string(), z.union([Scalar, z.array(Scalar)]).optional());
export type Options = z.infer<typeof Options>;

/** A row of the command table to run. */
export const Call = z.object({ command: z.string(), options: Options });
export type Call = z.infer<typeof Call>;

/** A button that runs a command and shows its result. */
export const Action = Call.extend({ label: z.string() });
export type Action = z.infer<typeof Action>;

/** `file` is relative to the working folder. */
export const SourcePlace = z.object({ file: z.string(), line: z.int() });
export type SourcePlace = z.infer<typeof SourcePlace>;

export const DiagramItem = z.object({
  title: z.string(),
  /** Nets, guards, instances or remarks. */
  details: z.array(z.object({ text: z.string(), source: SourcePlace.optional() })),
  source: SourcePlace.optional(),
  /** The id of the module that lies inside. */
  opens: z.string().optional(),
});
export type DiagramItem = z.infer<typeof DiagramItem>;

export const Diagram = z.object({
  name: z.string(),
  /** By the `data-id` of a group in the SVG. */
  items: z.record(z.string(), DiagramItem),
  /** The options of `show` that name the design; absent when no file holds it. */
  design: Options.optional(),
});
export type Diagram = z.infer<typeof Diagram>;

/** In the trace's unit, from the earliest time base of its parts. `stop` is not included. */
export const TimeRange = z.object({ start: z.number(), stop: z.number() });
export type TimeRange = z.infer<typeof TimeRange>;

/** One span or, when `events` is above 1, several that are too short to tell apart. */
export const Span = TimeRange.extend({
  part: z.int(),
  track: z.string(),
  /** On a signal's track, its value. */
  name: z.string(),
  events: z.number(),
  /** The summed duration of those events. */
  busy: z.number(),
});
export type Span = z.infer<typeof Span>;

export const Track = z.object({
  part: z.int(),
  name: z.string(),
  label: z.string(),
  /** Set when the track shows the values of a waveform's signal. */
  signal: z.object({ path: z.string(), bits: z.int() }).optional(),
});
export type Track = z.infer<typeof Track>;

/** A span of a saved timeline: start, duration, index into `names`, events and busy. */
export type SavedSpan = [number, number, number, number, number];

export const Timeline = z.object({
  /** The options that name the trace. */
  trace: Options,
  unit: TimeUnit,
  extent: TimeRange,
  /** What the saved spans cover, and in how many pixels. */
  view: TimeRange.extend({ pixels: z.int() }),
  /** `spans` is the JSON of a `SavedSpan[]`: as text, a track takes one line of a notebook. */
  tracks: z.array(Track.extend({ spans: z.string() })),
  names: z.array(z.string()),
  /** How busy equal slices of the extent are, in percent of the busiest. */
  overview: z.array(z.int()),
  /** Some of the signals that can be added as tracks. */
  signals: z.array(z.string()),
});
export type Timeline = z.infer<typeof Timeline>;
