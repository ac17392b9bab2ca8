/**
 * Converting, filtering and analyzing synthetic NPU traces.
 *
 *   node dist/kernel/bench/trace.js convert 2 20 200   millions of events
 *   node dist/kernel/bench/trace.js query 100          millions of events
 *   node dist/kernel/bench/trace.js raw 1000           millions of rows
 *
 * It needs 40 bytes of temporary space for each event.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { analyzeTrace } from '../src/analysis/analyze.js';
import { npuAnalyzers } from '../src/analysis/npu/index.js';
import { createContext } from '../src/io/context.js';
import { formatBytes } from '../src/io/sizes.js';
import { diskUsage } from '../src/io/cache-folder.js';
import { withTrace } from '../src/trace/open.js';
import { readRows, type RowFilter } from '../src/trace/read.js';
import { DERIVED_FOLDER } from '../src/trace/store/layout.js';
import { timelineLevels, timelineWindow } from '../src/trace/timeline.js';
import type { Trace } from '../src/trace/trace.js';
import {
  type Measurement,
  MEASUREMENT_COLUMNS,
  measurementCells,
  measurePccx,
  median,
  printTable,
  timed,
  type Timing,
} from './measure.js';

const EVENTS_PER_TILE = 160;
const RAW_ROWS_PER_TILE = 49_494 * 32;
const PIXELS = 1500;

const scratch = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));
const store = path.join(scratch, 'store');

async function convert(tiles: number, format = 'pccx', flags: string[] = []): Promise<Measurement> {
  const file = path.join(scratch, `trace.${format}`);
  await measurePccx(['trace', 'generate', '--tiles', String(Math.ceil(tiles)), '-o', file]);
  rmSync(store, { recursive: true, force: true });
  const measured = await measurePccx(['trace', 'convert', file, '-o', store, ...flags]);
  rmSync(file);
  return measured;
}

function onStore<T>(work: (trace: Trace) => Promise<T>): Promise<T> {
  return withTrace([store], {}, createContext(), work);
}

/** The median of three runs, each on a newly opened store that has no derived tables yet. */
function timedCold(work: (trace: Trace) => Promise<unknown>): Promise<Timing> {
  return median(3, () => {
    rmSync(path.join(store, DERIVED_FOLDER), { recursive: true, force: true });
    return onStore((trace) => timed(() => work(trace)));
  });
}

async function readMiddle(trace: Trace, cycles: bigint): Promise<void> {
  const from = trace.length / 2n;
  const filter: RowFilter = { from: String(from), to: String(from + cycles), core: [7] };
  for await (const chunk of readRows(trace, filter, 'csv')) void chunk;
}

async function benchConvert(millions: number[]): Promise<void> {
  const rows: string[][] = [];
  const cases = [
    ...millions.map((size) => ({ size, format: 'pccx' })),
    { size: Math.min(20, ...millions.slice(-1)), format: 'csv' },
  ];
  for (const { size, format } of cases) {
    const measured = await convert((size * 1e6) / EVENTS_PER_TILE, format);
    rows.push([
      `${size} million, ${format}`,
      ...measurementCells(measured),
      (size / measured.wallSeconds).toFixed(2),
    ]);
  }
  printTable(['Events', ...MEASUREMENT_COLUMNS, 'Million events a second'], rows);
}

async function benchAnalyzers(): Promise<void> {
  const baseline = await timedCold(({ database }) =>
    database.rows('SELECT core, name, count(*), sum(duration) FROM events GROUP BY ALL'),
  );
  const row = (label: string, { wallSeconds: wall, cpuSeconds: cpu }: Timing): string[] => [
    label,
    wall.toFixed(2),
    cpu.toFixed(2),
    (wall / baseline.wallSeconds).toFixed(1),
    (cpu / baseline.cpuSeconds).toFixed(1),
  ];
  const rows = [row('Bare `GROUP BY core, name`', baseline)];
  rows.push(
    row(
      'Filter: a million cycles of one core',
      await timedCold((trace) => readMiddle(trace, 1_000_000n)),
    ),
  );
  for (const { id } of npuAnalyzers)
    rows.push(row(`\`${id}\``, await timedCold((trace) => analyzeTrace(trace, { only: [id] }))));
  rows.push(row('All sixteen', await timedCold(analyzeTrace)));
  printTable(['Work', 'Wall (s)', 'CPU (s)', 'Wall ÷ bare', 'CPU ÷ bare'], rows);
  rmSync(path.join(store, DERIVED_FOLDER), { recursive: true, force: true });
  printTable(
    ['Command', ...MEASUREMENT_COLUMNS],
    [['`pccx analyze`', ...measurementCells(await measurePccx(['analyze', store]))]],
  );
}

async function benchTimeline(trace: Trace): Promise<void> {
  const built = await timed(() => timelineLevels(trace, trace.parts[0]!));
  const rows = [
    [
      'Building the summaries',
      '',
      (built.wallSeconds * 1000).toFixed(0),
      (built.cpuSeconds * 1000).toFixed(0),
    ],
  ];
  for (let zoom = 1n; trace.length / zoom > 100_000n; zoom *= 8n) {
    const start = (trace.length - trace.length / zoom) / 2n;
    let shown = 0;
    const { wallSeconds: wall, cpuSeconds: cpu } = await timed(async () => {
      shown = (
        await timelineWindow(trace, { start, stop: start + trace.length / zoom, pixels: PIXELS })
      ).numRows;
    });
    rows.push([
      `1/${zoom} of the run`,
      String(shown),
      (wall * 1000).toFixed(0),
      (cpu * 1000).toFixed(0),
    ]);
  }
  printTable([`Timeline, 32 tracks by ${PIXELS} pixels`, 'Rows', 'Wall (ms)', 'CPU (ms)'], rows);
}

async function benchRaw(millions: number): Promise<void> {
  const measured = await convert((millions * 1e6) / RAW_ROWS_PER_TILE, 'pccx', ['--raw']);
  const size = formatBytes((await diskUsage(store)).bytes);
  const stored = await onStore((trace) => Promise.resolve(trace.rowCount('core_cycles')));
  const filter = await timedCold((trace) => readMiddle(trace, 10_000n));
  printTable(
    [`${stored.toLocaleString('en-US')} rows, ${size}`, ...MEASUREMENT_COLUMNS],
    [
      ['`trace convert --raw`', ...measurementCells(measured)],
      [
        'Filter: 10,000 cycles of one core',
        filter.wallSeconds.toFixed(2),
        filter.cpuSeconds.toFixed(2),
        '',
      ],
      [
        '`analyze --only core_states`',
        ...measurementCells(await measurePccx(['analyze', store, '--only', 'core_states'])),
      ],
    ],
  );
}

const [mode = 'convert', ...words] = process.argv.slice(2);
const sizes = words.length > 0 ? words.map(Number) : [2, 20];
try {
  if (mode === 'raw') await benchRaw(sizes.at(-1)!);
  else if (mode === 'query') {
    await convert((sizes.at(-1)! * 1e6) / EVENTS_PER_TILE);
    await benchAnalyzers();
    await onStore(benchTimeline);
  } else await benchConvert(sizes);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
