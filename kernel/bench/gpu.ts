/**
 * The GPU timeline of a PyTorch profile, beside Python's `json.load` of the same file.
 *
 *   node dist/kernel/bench/gpu.js [TRACE.json]    a synthetic trace of 500 MB by default
 *   node dist/kernel/bench/gpu.js --scale [MB]    synthetic: MB, ten times that, and eight ranks
 *
 * The first takes the median of three runs, or of `--runs N`. The second needs 8 GB of temporary space.
 */
import { mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { writeSyntheticTrace } from './gpu-trace.js';
import {
  measure,
  type Measurement,
  MEASUREMENT_COLUMNS,
  measurementCells,
  measurePccx,
  median,
  printTable,
} from './measure.js';

const DEFAULT_MEGABYTES = 500;
const RANKS = 8;
const TIMELINE = ['--only', 'gpu_timeline'];

const scratch = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));
const cache = path.join(scratch, 'cache');

function warm(trace: string, flags: string[]): Promise<Measurement> {
  return measurePccx(['analyze', trace, '--json', ...flags], { env: { PCCX_CACHE_DIR: cache } });
}

function cold(trace: string, flags: string[]): Promise<Measurement> {
  rmSync(cache, { recursive: true, force: true });
  return warm(trace, flags);
}

async function synthetic(name: string, megabytes: number, rank = 0): Promise<string> {
  const file = path.join(scratch, name);
  mkdirSync(path.dirname(file), { recursive: true });
  await writeSyntheticTrace(file, megabytes * 1e6, rank);
  return file;
}

function sizeOf(file: string): string {
  return `${(statSync(file).size / 1e6).toFixed(0)} MB`;
}

async function besidePython(trace: string, runs: number): Promise<void> {
  const load = ['-c', 'import json, sys; json.load(open(sys.argv[1]))', trace];
  const python = await median(runs, () => measure('python3', load));
  const results = {
    'Python, `json.load` alone': python,
    'pccx, timeline, cold': await median(runs, () => cold(trace, TIMELINE)),
    'pccx, timeline, reopened': await median(runs, () => warm(trace, TIMELINE)),
    'pccx, all analyzers, cold': await median(runs, () => cold(trace, [])),
  };
  printTable(
    [sizeOf(trace), ...MEASUREMENT_COLUMNS, 'Share of `json.load`'],
    Object.entries(results).map(([name, result]) => [
      name,
      ...measurementCells(result),
      (result.wallSeconds / python.wallSeconds).toFixed(2),
    ]),
  );
}

async function atScale(megabytes: number): Promise<void> {
  const rows: string[][] = [];
  for (const size of [megabytes, 10 * megabytes]) {
    const file = await synthetic('trace.json', size);
    rows.push([`${sizeOf(file)}, cold`, ...measurementCells(await cold(file, TIMELINE))]);
    rows.push([`${sizeOf(file)}, reopened`, ...measurementCells(await warm(file, TIMELINE))]);
    rmSync(file);
  }
  let file = '';
  for (let rank = 0; rank < RANKS; rank++)
    file = await synthetic(`run/${rank}.json`, megabytes / 4, rank);
  const ranks = await cold(path.dirname(file), TIMELINE);
  rows.push([`${RANKS} ranks of ${sizeOf(file)}, cold`, ...measurementCells(ranks)]);
  printTable(['Timeline of', ...MEASUREMENT_COLUMNS], rows);
}

const { values, positionals } = parseArgs({
  options: { scale: { type: 'boolean' }, runs: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const [given] = positionals;
try {
  console.log(`Load average at the start: ${loadavg()[0]?.toFixed(1)}\n`);
  if (values.scale) await atScale(Number(given ?? DEFAULT_MEGABYTES));
  else
    await besidePython(
      given ?? (await synthetic('trace.json', DEFAULT_MEGABYTES)),
      Number(values.runs),
    );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
