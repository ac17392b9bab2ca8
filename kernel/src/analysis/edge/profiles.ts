import path from 'node:path';
import { FRAMEWORK_EVENTS, OPERATOR_TIMES } from '../../../../schemas/edge-tables.js';
import type { PartManifest } from '../../../../schemas/store.js';
import { sumOf } from '../../io/totals.js';
import { quoteText } from '../../trace/database/sql.js';
import type { Trace } from '../../trace/trace.js';
import { type AnalysisInput, type Analyzer, type Outcome, withoutColumns } from '../analyzer.js';

const FILE_KIND = /(_exec)?_(all_runs_timeline|run\d+_timeline|ops_stats)\.csv(\.\w+)?$/;

/** The first to fit applies. `convert` holds `conv`, and `addmm` and `matmul` hold `add` and `mul`. */
const CATEGORIES: [category: string, pattern: RegExp][] = [
  ['Data Movement', /convert/],
  ['Convolution', /conv/],
  ['GEMM', /matmul|linear|gemm|addmm|fully.connected|matrix.multiply|(^|[^a-z])b?mm([^a-z]|$)/],
  ['Data Movement', /transpose|reshape|copy|pad/],
  ['Elementwise', /relu|gelu|sigmoid|tanh|hard_?swish|clamp|add|mul|sub|div/],
];

export function categoryOf(operator: string): string {
  const name = operator.toLowerCase().replace(/bilinear|trilinear/g, '');
  return CATEGORIES.find(([, pattern]) => pattern.test(name))?.[0] ?? 'Other';
}

export interface Operator {
  operator: string;
  /** Null for a portable operator. */
  backend: string | null;
  category: string;
  /** In the mean run. */
  calls: number;
  time_ms: number;
}

/** One experiment. */
export interface Profile {
  /** Empty when it is the only one. */
  config: string;
  /** Of each run; only their mean where the file holds averages. */
  latencies: { run: number | null; latency_ms: number }[];
  meanMs: number | null;
  /** The largest first. */
  operators: Operator[];
}

/** An experiment's timeline, first run and averages describe the same runs, so only the fullest is used. */
function fullestParts(trace: Trace): Map<string, PartManifest> {
  const fullness = ({ attributes, tables }: PartManifest): number =>
    attributes.isTimeline ? tables[OPERATOR_TIMES.name]!.rows : 0;
  const byStem = new Map<string, PartManifest>();
  for (const part of trace.parts.filter(({ tables }) => tables[OPERATOR_TIMES.name])) {
    const stem = part.source.replace(FILE_KIND, '');
    const known = byStem.get(stem);
    if (!known || fullness(part) > fullness(known)) byStem.set(stem, part);
  }
  const folders = new Set([...byStem.keys()].map((stem) => path.posix.dirname(stem)));
  const nameOf = (stem: string): string =>
    folders.size === byStem.size ? path.posix.dirname(stem) : stem;
  return new Map([...byStem].map(([stem, part]) => [byStem.size > 1 ? nameOf(stem) : '', part]));
}

async function readProfile(trace: Trace, config: string, part: number): Promise<Profile> {
  const rows = `${OPERATOR_TIMES.name} WHERE part = ${part}`;
  const latencies = await trace.database.rows<Profile['latencies'][number]>(
    `SELECT run, sum(duration) / 1e6 AS latency_ms FROM ${rows} AND type = 'Method::execute'
     GROUP BY run ORDER BY run`,
  );
  const operators = await trace.database.rows<Operator>(`
    WITH runs AS (SELECT greatest(count(DISTINCT run), 1) AS runs FROM ${rows})
    SELECT type AS operator, backend, sum(calls) / runs AS calls, sum(duration) / runs / 1e6 AS time_ms
    FROM runs, ${rows} AND type NOT IN (${FRAMEWORK_EVENTS.map(quoteText).join(', ')})
    GROUP BY type, backend, runs ORDER BY time_ms DESC, type, backend`);
  const total = sumOf(latencies, ({ latency_ms }) => latency_ms);
  return {
    config,
    latencies,
    meanMs: total > 0 ? total / latencies.length : null,
    operators: operators.map((row) => ({ ...row, category: categoryOf(row.operator) })),
  };
}

/** The baseline comes first: one named as such, or with a feature off, or else the first file. */
async function profilesOf({ trace }: AnalysisInput): Promise<Profile[]> {
  const profiles: Profile[] = [];
  for (const [config, { part }] of fullestParts(trace)) {
    profiles.push(await readProfile(trace, config, part));
  }
  const isBase = ({ config }: Profile): number =>
    Number(/(^|[^a-z])(off|base|baseline)([^a-z]|$)/i.test(config));
  return profiles.sort((left, right) => isBase(right) - isBase(left));
}

interface Declaration extends Omit<Analyzer, 'run' | 'basis'> {
  run(profiles: Profile[], input: AnalysisInput): Outcome;
}

export function executorchAnalyzer(declaration: Declaration): Analyzer {
  return {
    basis: 'measured',
    needs: "ExecuTorch's ETDump as CSV",
    appliesTo: (trace) => trace.tables.includes(OPERATOR_TIMES.name),
    ...declaration,
    async run(input) {
      const profiles = await input.shared(profilesOf);
      const outcome = declaration.run(profiles, input);
      return profiles.length > 1 ? outcome : withoutColumns(outcome, ['config', 'speedup']);
    },
  };
}

/** Percent of the mean latency; null where that is not known. */
export function percentOfLatency(timeMs: number, { meanMs }: Profile): number | null {
  return meanMs === null ? null : (100 * timeMs) / meanMs;
}

export function timeOf(operators: readonly Operator[]): number {
  return sumOf(operators, ({ time_ms }) => time_ms);
}
