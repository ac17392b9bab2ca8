import { readFile, rm } from 'node:fs/promises';
import type { Table } from 'apache-arrow';
import { z } from 'zod';
import type { PartManifest } from '../../../schemas/store.js';
import { EVENTS } from '../../../schemas/trace-tables.js';
import { produceAtomically, writeAtomically } from '../io/atomic.js';
import { withLock } from '../io/lock.js';
import { copyToParquet, parquetScan, quoteText } from './database/sql.js';
import { filesMeeting } from './slices.js';
import type { Cycles } from './time.js';
import type { Trace } from './trace.js';

/** In the folder's name, so that summaries of another layout are built anew. */
const SUMMARY_VERSION = 1;
/** A part with fewer events than this is read whole at any zoom. */
const SUMMARISE_FROM = 20_000;
/** The finest summary has about this many times fewer rows than there are events. */
const FIRST_REDUCTION = 4;
/** A coarser summary is kept only if it has at most this share of the rows of the one before. */
const WORTH_KEEPING = 0.7;
const SAMPLE_EVENTS = 50_000;
const MAX_SHIFT = 62;

/** A summary whose bins are 2^shift units wide. */
const Levels = z.array(z.object({ shift: z.int(), rows: z.int() }));
type Levels = z.infer<typeof Levels>;

export interface TimelineRequest {
  /** From the earliest time base of the trace's parts; `stop` is not included. */
  start: Cycles;
  stop: Cycles;
  pixels: number;
  /** By default all. */
  parts?: readonly number[];
  tracks?: readonly string[];
}

function eventRows(files: readonly string[]): string {
  return `(SELECT track, name, start, stop, 1::BIGINT AS events, duration::DOUBLE AS busy
    FROM ${parquetScan(files)})`;
}

/**
 * Joins the rows of a track that start in one bin and are shorter than a bin. A longer row joins
 * only those that also stop in the same bin as it, which no picture at this zoom could tell apart.
 */
function binned(rows: string, shift: number): string {
  return `
    SELECT track, arg_max(name, busy) AS name, min(start) AS start, max(stop) AS stop,
      sum(events)::BIGINT AS events, sum(busy) AS busy
    FROM ${rows} GROUP BY track, start >> ${shift}, if(stop - start >= ${2n ** BigInt(shift)}, stop >> ${shift}, NULL)`;
}

/** The narrowest bins that make a sample of the events several times smaller. */
async function finestShift(trace: Trace, part: PartManifest): Promise<number> {
  const sample = `(FROM ${eventRows(trace.files(EVENTS.name, part))} LIMIT ${SAMPLE_EVENTS})`;
  const events = Math.min(SAMPLE_EVENTS, part.tables.events?.rows ?? 0);
  let low = 0;
  let high = MAX_SHIFT;
  while (low < high) {
    const middle = (low + high) >> 1;
    const { rows } = await trace.database.row<{ rows: number }>(
      `SELECT count(*) AS rows FROM (${binned(sample, middle)})`,
    );
    if (rows * FIRST_REDUCTION <= events) high = middle;
    else low = middle + 1;
  }
  return low;
}

function summaryFile(trace: Trace, part: PartManifest, name: number | 'levels'): string {
  return trace.derivedPath(
    part,
    `timeline-${SUMMARY_VERSION}/${name}.${name === 'levels' ? 'json' : 'parquet'}`,
  );
}

/** Each level is made from the one before, so all together cost little more than the first. */
async function buildLevels(trace: Trace, part: PartManifest): Promise<Levels> {
  const { database, context } = trace;
  const length = BigInt(part.extent?.stop ?? 0) - BigInt(part.extent?.start ?? 0);
  const lastShift = Math.min(MAX_SHIFT, length.toString(2).length - 6);
  const levels: Levels = [];
  let source = {
    rows: part.tables.events?.rows ?? 0,
    scan: eventRows(trace.files(EVENTS.name, part)),
  };
  for (
    let shift = Math.min(lastShift, await finestShift(trace, part));
    shift >= 0 && shift <= lastShift;
    shift++
  ) {
    context.progress({ label: 'Building zoom summaries' });
    const file = summaryFile(trace, part, shift);
    const query = `FROM (${binned(source.scan, shift)}) ORDER BY start`;
    await produceAtomically(file, (temporary) => database.run(copyToParquet(query, temporary)));
    const { rows } = await database.row<{ rows: number }>(
      `SELECT count(*) AS rows FROM ${parquetScan([file])}`,
    );
    if (rows > source.rows * WORTH_KEEPING) await rm(file);
    else {
      levels.push({ shift, rows });
      source = { rows, scan: parquetScan([file]) };
    }
    if (rows < SUMMARISE_FROM / 10) break;
    if (rows > SAMPLE_EVENTS * 100) shift++;
  }
  return levels;
}

/** A part's summaries, finest first. They are built on first use; the list is written last. */
export async function timelineLevels(trace: Trace, part: PartManifest): Promise<Levels> {
  if ((part.tables.events?.rows ?? 0) < SUMMARISE_FROM) return [];
  const list = summaryFile(trace, part, 'levels');
  const read = (): Promise<Levels | undefined> =>
    readFile(list, 'utf8')
      .then((text) => Levels.parse(JSON.parse(text)))
      .catch(() => undefined);
  const build = async (): Promise<Levels> => {
    const levels = (await read()) ?? (await buildLevels(trace, part));
    await writeAtomically(list, JSON.stringify(levels));
    return levels;
  };
  return (await read()) ?? withLock(list, trace.context, build);
}

/**
 * What a timeline shows of a stretch: `part`, `track`, `name`, `start`, `stop`, `events` and `busy`.
 * A row with `events` 1 is one span. Any other stands for spans too short to see: `busy` is their
 * summed duration, and `name` about that of the busiest. A track has about one such row a pixel.
 */
export async function timelineWindow(trace: Trace, request: TimelineRequest): Promise<Table> {
  const start = BigInt(request.start);
  const stop = BigInt(request.stop);
  const perPixel = (stop - start) / BigInt(Math.max(1, Math.round(request.pixels)));
  // Bins are the power of two nearest to a pixel.
  const shift = Math.min(
    MAX_SHIFT,
    Math.max(0, Math.round(Math.log2(Math.max(1, Number(perPixel))))),
  );
  const tracks = request.tracks
    ? `AND track IN (${['NULL', ...request.tracks.map(quoteText)].join(', ')})`
    : '';
  const queries = [
    `SELECT 0 AS part, '' AS track, '' AS name, 0::BIGINT AS start, 0::BIGINT AS stop, 0::BIGINT AS events, 0::DOUBLE AS busy WHERE false`,
  ];
  for (const part of trace.parts) {
    if (!part.extent || !(request.parts?.includes(part.part) ?? true)) continue;
    const level = (await timelineLevels(trace, part)).findLast((each) => each.shift <= shift);
    const offset = trace.offsetOf(part);
    // Asked at every zoom, so that the statistics are read with the first view and delay no later one.
    const files = await filesMeeting(trace, part, { from: start - offset, to: stop - offset });
    const source = level ? parquetScan([summaryFile(trace, part, level.shift)]) : eventRows(files);
    const visible = `(FROM ${source} WHERE start < ${stop - offset} AND stop >= ${start - offset} ${tracks})`;
    queries.push(`
      SELECT ${part.part}, track, name, start + ${offset}, stop + ${offset}, events, busy
      FROM ${level?.shift === shift ? visible : `(${binned(visible, shift)})`}`);
  }
  return trace.database.arrow(
    `FROM (${queries.join(' UNION ALL ')}) ORDER BY part, track, start, stop DESC`,
  );
}
