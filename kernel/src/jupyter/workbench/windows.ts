import type { WindowRequest } from '../../../../schemas/workbench.js';
import { replayLine } from '../../commands/replay.js';
import { resolveOptions } from '../../commands/resolve-options.js';
import { timelineCommand } from '../../commands/timeline.js';
import { needsRaw, type TimelineOptions } from '../../commands/timeline/options.js';
import { type Context, createContext } from '../../io/context.js';
import type { Trace } from '../../trace/trace.js';

/** A trace that nobody has zoomed for this long is closed. */
const IDLE_MS = 120_000;

interface Viewer {
  trace: Promise<Trace>;
  reads: number;
  idle?: NodeJS.Timeout;
}

/** The spans of `trace timeline`, as Arrow and without opening the trace again at each zoom. */
export class TimelineWindows {
  private readonly viewers = new Map<string, Viewer>();
  private readonly closing = new AbortController();

  async read(
    { viewer: name, trace: given, tracks, start, stop, pixels }: WindowRequest,
    context: Context,
  ): Promise<{ replay: string; buffers: Uint8Array[] }> {
    const [{ tableToIPC }, { openTrace }, { readWindow }] = await Promise.all([
      import('apache-arrow'),
      import('../../trace/open.js'),
      import('../../commands/timeline/run.js'),
    ]);
    const spanTracks = tracks.filter(({ signal }) => !signal);
    const options = resolveOptions(timelineCommand, {
      ...given,
      from: start,
      to: stop,
      pixels,
      part: [...new Set(spanTracks.map(({ part }) => part))],
      track: [...new Set(spanTracks.map((track) => track.name))],
      signal: tracks.flatMap(({ signal }) => signal?.path ?? []),
    }) as TimelineOptions;

    // The trace outlives this request, so it is not opened with the request's signal.
    const lasting = createContext({ ...context, signal: this.closing.signal });
    const viewer = this.viewers.get(name) ?? {
      trace: openTrace(options.trace, { ...options, raw: needsRaw(options) }, lasting),
      reads: 0,
    };
    this.viewers.set(name, viewer);
    clearTimeout(viewer.idle);
    viewer.reads++;
    try {
      const trace = await viewer.trace.catch((error: Error) => {
        this.viewers.delete(name);
        throw error;
      });
      const tables = await readWindow(trace.using(context), { start, stop, pixels }, tracks);
      return {
        replay: replayLine(timelineCommand, options),
        buffers: tables.map((table) => tableToIPC(table, 'stream')),
      };
    } finally {
      if (--viewer.reads === 0 && this.viewers.get(name) === viewer)
        viewer.idle = setTimeout(() => void this.release(name), IDLE_MS).unref();
    }
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([...this.viewers.keys()].map((name) => this.release(name)));
  }

  private async release(name: string): Promise<void> {
    const viewer = this.viewers.get(name);
    this.viewers.delete(name);
    clearTimeout(viewer?.idle);
    await (await viewer?.trace.catch(() => undefined))?.close();
  }
}
