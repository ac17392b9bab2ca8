// The messages of the comm between the JupyterLab extension and the kernel.
import { z } from 'zod';
import { Call, Options, TimeRange, Track } from './figures.js';
import { ViewModel } from './view-model.js';

export const WindowRequest = TimeRange.extend({
  /** Names one timeline on screen; the kernel keeps its trace open for a while. */
  viewer: z.string(),
  trace: Options,
  pixels: z.int().min(1).max(10_000),
  tracks: z.array(Track.omit({ label: true })),
});
export type WindowRequest = z.infer<typeof WindowRequest>;

const request = {
  id: z.int(),
  /** Where paths are read from, relative to the kernel's working folder. */
  folder: z.string().optional(),
};

export const WorkbenchRequest = z.discriminatedUnion('type', [
  Call.extend({
    type: z.literal('run'),
    ...request,
    /** Fill in the design and the trace that the notebook last opened. */
    recall: z.boolean().optional(),
    /** Answer with what `--json` prints too. */
    withData: z.boolean().optional(),
    /** Sources as an editor holds them, by path. They are read in place of their files. */
    unsaved: z.record(z.string(), z.string()).optional(),
  }),
  WindowRequest.extend({ type: z.literal('window'), ...request }),
  z.object({ type: z.literal('cancel'), id: z.int() }),
]);
export type WorkbenchRequest = z.infer<typeof WorkbenchRequest>;

export const RunResult = z.object({
  /** Null when the result depends on a notebook's own code. */
  replay: z.string().nullable(),
  /** The command line would exit with status 1. */
  failed: z.boolean(),
  view: ViewModel,
  /** JSON text, in which integers beyond 2^53 keep their digits. */
  json: z.string().optional(),
});
export type RunResult = z.infer<typeof RunResult>;

/** Each request ends in one `done`, `window` or `error`. */
export const WorkbenchReply = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('progress'),
    id: z.int(),
    label: z.string(),
    done: z.number().optional(),
    total: z.number().optional(),
  }),
  z.object({ type: z.literal('note'), id: z.int(), text: z.string() }),
  /** The next piece of a stream command's output. */
  z.object({ type: z.literal('chunk'), id: z.int(), text: z.string() }),
  /** A service is up. It runs until the request is cancelled. */
  RunResult.extend({ type: z.literal('started'), id: z.int() }),
  RunResult.extend({ type: z.literal('done'), id: z.int() }),
  /** Its buffers are Arrow IPC streams with the columns of `Span`. */
  z.object({ type: z.literal('window'), id: z.int(), replay: z.string() }),
  z.object({ type: z.literal('error'), id: z.int(), message: z.string() }),
]);
export type WorkbenchReply = z.infer<typeof WorkbenchReply>;

/** An option as the extension's forms see it. */
export const ManifestOption = z.object({
  key: z.string(),
  /** `PATH` or `--output`. */
  label: z.string(),
  type: z.enum(['string', 'path', 'number', 'integer', 'boolean']),
  help: z.string(),
  required: z.boolean().optional(),
  positional: z.boolean().optional(),
  many: z.boolean().optional(),
  choices: z.array(z.string()).optional(),
  default: z.union([z.string(), z.number()]).optional(),
  remember: z.string().optional(),
  complete: z.string().optional(),
});
export type ManifestOption = z.infer<typeof ManifestOption>;

/** A row of the command table, as the build writes it into the extension. */
export const ManifestCommand = z.object({
  name: z.string(),
  summary: z.string(),
  kind: z.enum(['value', 'stream', 'service']),
  options: z.array(ManifestOption),
});
export type ManifestCommand = z.infer<typeof ManifestCommand>;
