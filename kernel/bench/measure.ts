/** What the benchmarks share: timing a process, and printing the figures. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import path from 'node:path';
import { builtModule } from '../src/io/paths.js';

export interface Measurement {
  status: number;
  wallSeconds: number;
  /** User and system time of all its threads, and of the children that it waited for. */
  cpuSeconds: number;
  /** The largest resident set of the process, or of one of those children. */
  peakMegabytes: number;
}

export interface MeasureOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
  /** The exit statuses that are no failure; 0 by default. */
  statuses?: number[];
  /** Past these, allocations fail and the program is killed. They hold for its children too. */
  caps?: { cpuSeconds: number; memoryBytes: number };
  /** Gets what it prints, on stdout and on stderr. */
  onOutput?: (text: string) => void;
}

/** Node cannot read a child's resource usage; Python, which pccx needs anyway, can. */
const REPORTER = `
import json, os, resource, sys, time
if caps := json.loads(sys.argv.pop(1)):
    resource.setrlimit(resource.RLIMIT_CPU, (caps["cpuSeconds"],) * 2)
    resource.setrlimit(resource.RLIMIT_DATA, (caps["memoryBytes"],) * 2)
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
with open(sys.argv[1], "w") as report:
    print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak / 1e6, file=report)
sys.exit(os.waitstatus_to_exitcode(status))
`;

/** Runs a program to its end. It throws if the program fails. */
export async function measure(
  program: string,
  args: readonly string[],
  options: MeasureOptions = {},
): Promise<Measurement> {
  const folder = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));
  try {
    const report = path.join(folder, 'usage');
    const { caps = null, onOutput } = options;
    const child = spawn(
      'python3',
      ['-c', REPORTER, JSON.stringify(caps), report, program, ...args],
      {
        cwd: options.cwd,
        env: { ...process.env, ...options.env },
        stdio: ['ignore', onOutput ? 'pipe' : 'ignore', 'pipe'],
      },
    );
    if (onOutput)
      for (const stream of [child.stdout, child.stderr])
        stream?.setEncoding('utf8').on('data', onOutput);
    let errors = '';
    child.stderr?.on(
      'data',
      (chunk: Buffer) => (errors = (errors + chunk.toString()).slice(-2000)),
    );
    const [status] = (await once(child, 'close')) as [number | null];
    if (status === null || !(options.statuses ?? [0]).includes(status))
      throw new Error(`${program} ended with status ${status}:\n${errors}`);
    const [wallSeconds = NaN, cpuSeconds = NaN, peakMegabytes = NaN] = readFileSync(report, 'utf8')
      .split(' ')
      .map(Number);
    return { status, wallSeconds, cpuSeconds, peakMegabytes };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function measurePccx(
  args: readonly string[],
  options: MeasureOptions = {},
): Promise<Measurement> {
  return measure(process.execPath, [builtModule('cli/pccx.js'), ...args], options);
}

export type Timing = Pick<Measurement, 'wallSeconds' | 'cpuSeconds'>;

/** Times work in this process. */
export async function timed(work: () => Promise<unknown>): Promise<Timing> {
  const [start, startUsage] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(startUsage);
  return { wallSeconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6 };
}

/** The run with the median wall time. */
export async function median<Run extends Timing>(
  runs: number,
  run: () => Promise<Run>,
): Promise<Run> {
  const all: Run[] = [];
  while (all.length < runs) all.push(await run());
  return all.sort((left, right) => left.wallSeconds - right.wallSeconds)[runs >> 1]!;
}

export const MEASUREMENT_COLUMNS = ['Wall (s)', 'CPU (s)', 'Peak memory (MB)'];

export function measurementCells({
  wallSeconds,
  cpuSeconds,
  peakMegabytes,
}: Measurement): string[] {
  return [wallSeconds.toFixed(2), cpuSeconds.toFixed(2), peakMegabytes.toFixed(0)];
}

/** Prints a Markdown table, and under it the machine. */
export function printTable(
  columns: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const lines = [columns, columns.map(() => '---'), ...rows].map(
    (cells) => `| ${cells.join(' | ')} |`,
  );
  const machine = `${availableParallelism()} cores, ${(totalmem() / 2 ** 30).toFixed(0)} GiB, Node ${process.versions.node}`;
  console.log(`${lines.join('\n')}\n\n${machine}\n`);
}
