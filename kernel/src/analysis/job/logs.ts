/** A job's logs as the analyzers read them: on one clock, and with each step line once. */
import type { LogEventKind, LogHeader } from '../../../../schemas/job-tables.js';
import type { PartManifest } from '../../../../schemas/store.js';
import type { Trace } from '../../trace/trace.js';

const RAY_WORKER_LOG = /(^|\/)(ray_logs\/|worker-[\w-]+\.(out|err))/;
const YEAR_US = 365.25 * 86_400e6;

export interface Place {
  part: number;
  line: number;
  time: number | null;
}

export interface JobEvent extends Place {
  rank: number | null;
  node: string | null;
  exact: boolean;
  kind: LogEventKind;
  text: string;
  round: string | null;
  world_size: number | null;
  nodes: number | null;
}

export function logHeader({ attributes }: PartManifest): LogHeader | undefined {
  return attributes.log as LogHeader | undefined;
}

export function logHeaders(trace: Trace): LogHeader[] {
  return trace.parts.flatMap((part) => logHeader(part) ?? []);
}

export function settingOf(trace: Trace, name: string): string | undefined {
  return logHeaders(trace).find(({ settings }) => name in settings)?.settings[name];
}

/** A table of the logs, in which files that state no year take that of the files that do. */
export function onOneClock(trace: Trace, table: string): string {
  const timed = logHeaders(trace).filter(({ firstTime }) => firstTime !== null);
  const anchor = (timed.find(({ isYearGuessed }) => !isYearGuessed) ?? timed[0])?.firstTime;
  const shifts = trace.parts.flatMap((part) => {
    const { isYearGuessed, firstTime } = logHeader(part) ?? {};
    const years =
      isYearGuessed && anchor && firstTime && Math.round((anchor - firstTime) / YEAR_US);
    return years ? `WHEN ${part.part} THEN ${years}` : [];
  });
  if (shifts.length === 0) return table;
  const shift = `to_years(CASE part ${shifts.join(' ')} ELSE 0 END)`;
  return `(SELECT * REPLACE (epoch_us(make_timestamp(time) + ${shift}) AS time) FROM ${table})`;
}

/** Ray forwards its workers' lines to the Slurm log and may drop some, so the fuller source is used. */
export async function stepLines(trace: Trace): Promise<{ rows: string; isFromRay: boolean }> {
  const all = onOneClock(trace, 'train_steps');
  const workers = trace.parts.filter(({ source }) => RAY_WORKER_LOG.test(source));
  if (workers.length === 0) return { rows: all, isFromRay: false };
  const isRay = `part IN (${workers.map(({ part }) => part).join(', ')})`;
  const { isFromRay } = await trace.database.row<{ isFromRay: boolean }>(`
    SELECT count(DISTINCT step) FILTER (${isRay}) > count(DISTINCT step) FILTER (NOT ${isRay})
      AS isFromRay FROM train_steps`);
  return { rows: `(FROM ${all} WHERE ${isFromRay ? '' : 'NOT '}${isRay})`, isFromRay };
}

/** In order of time, then of file and line. A rank's node is taken from any line that gives it. */
export function jobEvents(trace: Trace): Promise<JobEvent[]> {
  return trace.database.rows<JobEvent>(`
    SELECT events.* REPLACE (coalesce(events.node, homes.node) AS node)
    FROM ${onOneClock(trace, 'log_events')} AS events
    LEFT JOIN (SELECT rank, min(node) AS node FROM logs GROUP BY rank HAVING count(DISTINCT node) = 1)
      AS homes USING (rank)
    ORDER BY time NULLS LAST, part, line, kind NOT IN ('start', 'world'), kind`);
}

/** `2025-03-02 08:15:04.271`, on the log's own clock. */
export function clockText(time: number | null): string | null {
  return time === null ? null : new Date(time / 1000).toISOString().slice(0, -1).replace('T', ' ');
}

/** What the analyzers of logs have in common. */
export const logAnalyzer = {
  basis: 'measured',
  needs: 'the logs of a job',
  appliesTo: (trace: Trace) => trace.parts.some(logHeader),
} as const;
