import type { Finding } from '../../../../schemas/finding.js';
import { type AnalyzeOptions, analyzeTrace } from '../../../src/analysis/analyze.js';
import { createContext } from '../../../src/io/context.js';
import { withTrace } from '../../../src/trace/open.js';
import { scratchFolder } from '../../support/index.js';

/** Synthetic events. Times are in microseconds. */
export const kernel = (
  name: string,
  ts: number,
  dur: number,
  args: Record<string, unknown> = {},
) => ({
  ph: 'X',
  cat: name.startsWith('Memcpy') ? 'gpu_memcpy' : 'kernel',
  name,
  pid: args.device ?? 0,
  tid: args.stream ?? 7,
  ts,
  dur,
  args,
});

const onHost =
  (cat: string) =>
  (name: string, ts: number, dur: number, args: object = {}, tid = 1) => ({
    ph: 'X',
    cat,
    name,
    pid: 100,
    tid,
    ts,
    dur,
    args,
  });
export const op = onHost('cpu_op');
export const section = onHost('user_annotation');
export const launch = (correlation: number, ts: number, name = 'cudaLaunchKernel', tid = 1) =>
  onHost('cuda_runtime')(name, ts, 1, { correlation }, tid);

/** An op at `ts` that launches one kernel, which runs from 2 µs later. */
export const call = (
  name: string,
  ts: number,
  kernelName: string,
  dur: number,
  args: object = {},
) => [op(name, ts, 2, args), launch(ts, ts), kernel(kernelName, ts + 2, dur, { correlation: ts })];

export const profile = (traceEvents: object[], header: object = {}) =>
  JSON.stringify({ ...header, traceEvents });

/** The files of one run, a list of events for each rank. */
export function ranks(events: object[][], folder = 'run') {
  return Object.fromEntries(
    events.map((own, rank) => [`${folder}/torch_profiler/rank${rank}/trace.json`, profile(own)]),
  );
}

export async function findingsOf(cwd: string, paths: string[], options: AnalyzeOptions) {
  const { findings, diagnostics } = await withTrace(paths, {}, createContext({ cwd }), (trace) =>
    analyzeTrace(trace, options),
  );
  const failure = diagnostics.find(({ severity }) => severity === 'error');
  if (failure) throw new Error(failure.message);
  return Object.fromEntries(findings.map((finding) => [finding.analyzer, finding])) as Record<
    string,
    Finding
  >;
}

/** One analyzer's finding on a folder of files, or on one rank's events. */
export async function found(
  id: string,
  input: object[] | Record<string, string>,
  ...set: string[]
) {
  const files = Array.isArray(input) ? { 'trace.json': profile(input) } : input;
  return (await findingsOf(scratchFolder(files), ['.'], { only: [id], set }))[id]!;
}

export const cells = (finding: Finding, table: string, ...columns: string[]) =>
  finding.tables[table]!.map((row) => columns.map((column) => row[column]));
