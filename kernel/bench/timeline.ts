/**
 * How long a zoom of the timeline takes, from the kernel's request to decoded spans, beside one
 * query over the events themselves. Usage: timeline.js [EVENTS | STORE]; 100 million by default.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import type { Timeline, TimeRange } from '../../schemas/figures.js';
import { readSpans } from '../../schemas/spans.js';
import { invoke } from '../src/commands/invoke.js';
import { timelineCommand } from '../src/commands/timeline.js';
import { createContext } from '../src/io/context.js';
import { TimelineWindows } from '../src/jupyter/workbench/windows.js';
import { viewToBundles } from '../src/render/view/bundles.js';
import { quoteText } from '../src/trace/database/sql.js';
import { withTrace } from '../src/trace/open.js';
import { measurePccx, printTable, timed } from './measure.js';

const EVENTS_PER_TILE = 160;
/** What the widget asks for when it is 1,500 pixels wide and at its full height. */
const [PIXELS, TRACKS] = [750, 18];
const PLACES = 9;
const ZOOM_STEP = 5;

const context = createContext();
const scratch = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));

async function generateStore(events: number): Promise<string> {
  const [file, store] = [path.join(scratch, 'trace.pccx'), path.join(scratch, 'store')];
  const tiles = String(Math.ceil(events / EVENTS_PER_TILE));
  await measurePccx(['trace', 'generate', '--tiles', tiles, '-o', file]);
  await measurePccx(['trace', 'convert', file, '-o', store]);
  rmSync(file);
  return store;
}

/** Runs the cell, which builds the zoom summaries if they are missing. */
async function openTimeline(store: string): Promise<Timeline> {
  const start = performance.now();
  const outcome = await invoke(timelineCommand, { trace: store }, context);
  const view = outcome.kind === 'value' ? await outcome.view() : [];
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const kilobytes = Math.round(JSON.stringify(await viewToBundles(view), null, 1).length / 1000);
  console.log(`The cell took ${seconds} s and adds ${kilobytes} kB to a notebook.\n`);
  return view.find((block) => block.type === 'figure')!.timeline!;
}

async function benchmark(store: string): Promise<void> {
  const timeline = await openTimeline(store);
  const { extent, trace } = timeline;
  const tracks = timeline.tracks.slice(0, TRACKS);
  const windows = new TimelineWindows();
  let spans = 0;
  const zoom = async (range: TimeRange): Promise<void> => {
    const request = { viewer: 'bench', trace, ...range, pixels: PIXELS, tracks };
    const { buffers } = await windows.read(request, context);
    spans = readSpans(tableFromIPC(buffers[0])).length;
  };
  await zoom(extent);

  await withTrace([store], {}, context, async ({ database, summary }) => {
    const scan = ({ start, stop }: TimeRange): Promise<unknown> =>
      database.arrow(`
        SELECT track, arg_max(name, duration), min(start), max(stop), count(*) FROM events
        WHERE start < ${stop} AND stop >= ${start} AND track IN (${tracks.map(({ name }) => quoteText(name)).join()})
        GROUP BY track, start // ${Math.ceil((stop - start) / PIXELS)}`);
    const rows = [];
    const whole = extent.stop - extent.start;
    for (let factor = 1; summary.events / factor >= 100; factor *= ZOOM_STEP) {
      const length = Math.ceil(whole / factor);
      const ranges = Array.from({ length: PLACES }, (_, place) => {
        const start = extent.start + Math.floor(((whole - length) * place) / (PLACES - 1));
        return { start, stop: start + length };
      });
      const times = [];
      for (const range of ranges) times.push(await timed(() => zoom(range)));
      const walls = times.map(({ wallSeconds }) => wallSeconds).sort((left, right) => left - right);
      const cpu = times.reduce((sum, each) => sum + each.cpuSeconds, 0) / PLACES;
      const baseline = await timed(() => scan(ranges[PLACES >> 1]!));
      const figures = [walls[PLACES >> 1]!, walls.at(-1)!, cpu, baseline.wallSeconds].map(
        (seconds) => seconds * 1000,
      );
      rows.push(
        [summary.events / factor, spans, ...figures].map((each) =>
          Math.round(each).toLocaleString('en-US'),
        ),
      );
    }
    const columns = ['Median (ms)', 'Slowest (ms)', 'Mean CPU (ms)', 'Scan of the events (ms)'];
    printTable(['Events in the range', 'Spans sent', ...columns], rows);
  });
  await windows.close();
}

try {
  const given = process.argv[2] ?? '100000000';
  await benchmark(Number(given) > 0 ? await generateStore(Number(given)) : given);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
