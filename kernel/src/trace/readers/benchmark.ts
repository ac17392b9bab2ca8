/** The tables of nccl-tests, rccl-tests, MSCCL++'s tests and Gloo's benchmark. */
import { BENCHMARK_SIZES } from '../../../../schemas/job-tables.js';
import type { RowOf } from '../store/table-writer.js';
import { failureOf } from './log/events.js';
import { splitPrefixes } from './log/line.js';
import { STEP_LINE } from './log/steps.js';
import type { TraceReader } from './reader.js';
import { lineBatches } from './text.js';

const NCCL_BANNER = /# (nThread \d+ nGpus \d+ )?minBytes \d+ maxBytes/;
const NCCL_HEADER = /#\s+size\s+count\s.*\balgbw\s+busbw/;
const GLOO_HEADER = /\belements\s+min \([un]s\)\s+p50 /;
const OPERATION =
  /all_?reduce|all_?gather|reduce_?scatter|all_?to_?all|broadcast|send_?recv|reduce/i;
const SPELLINGS: Record<string, string> = {
  allreduce: 'all_reduce',
  allgather: 'all_gather',
  reducescatter: 'reduce_scatter',
  alltoall: 'all_to_all',
};
/** Older Gloo states elements alone; they are floats unless it was told otherwise. */
const GLOO_ELEMENT_BYTES = 4;
const QUOTED_LENGTH = 200;

type Row = RowOf<typeof BENCHMARK_SIZES>;

/** What the lines above a table say of it. */
interface Setting {
  backend: string;
  operation: string | null;
  ranks: number | null;
}

function operationIn(text: string): string | null {
  const name = OPERATION.exec(text)?.[0].toLowerCase().replaceAll('_', '');
  return name === undefined ? null : (SPELLINGS[name] ?? name);
}

/** Bus bandwidth over algorithm bandwidth, as nccl-tests defines it. */
function busFactor({ operation, ranks }: Setting): number | null {
  if (operation === null || ranks === null) return null;
  if (operation === 'all_reduce') return (2 * (ranks - 1)) / ranks;
  return Object.values(SPELLINGS).includes(operation) ? (ranks - 1) / ranks : 1;
}

function learn(setting: Setting, line: string): void {
  if (NCCL_BANNER.test(line)) setting.ranks = null;
  if (/MSCCL\+\+/.test(line)) setting.backend = 'mscclpp';
  else if (/rccl|AMD Instinct/i.test(line) && setting.backend === 'nccl') setting.backend = 'rccl';
  if (/_perf\b|^Algorithm:/.test(line)) setting.operation = operationIn(line) ?? setting.operation;
  const [, rank, processes] = /^#\s+Rank\s+(\d{1,7}) |\bprocesses=(\d{1,7})/.exec(line) ?? [];
  if (rank) setting.ranks = Math.max(setting.ranks ?? 0, Number(rank) + 1);
  if (processes) setting.ranks = Number(processes);
}

/** A row has two halves, out of place and in place. MSCCL++ leaves one of them blank. */
function ncclRow(columns: readonly string[], cells: readonly string[]): Row | undefined {
  const at = (name: string): number => Number(cells[columns.indexOf(name)]);
  // All-gather leaves `redop` blank in some versions, which moves the figures one cell up.
  const blank = columns.includes('redop') && /^-?\d/.test(cells[columns.indexOf('redop')] ?? '');
  if (blank) return ncclRow(columns.toSpliced(columns.indexOf('redop'), 1), cells);
  const time_us = at('time');
  const algbw_gbps = at('algbw');
  const busbw_gbps = at('busbw');
  const isWhole = cells.length > columns.indexOf('busbw') + 1;
  if (!isWhole || !(time_us > 0) || Number.isNaN(algbw_gbps + busbw_gbps)) return undefined;
  const wrong = cells.filter((cell, index) => columns[index] === '#wrong' && /^\d+$/.test(cell));
  return {
    dtype: cells[columns.indexOf('type')],
    bytes: at('size'),
    time_us,
    algbw_gbps,
    busbw_gbps,
    wrong: wrong.length > 0 ? Math.max(...wrong.map(Number)) : null,
  };
}

function glooRow(header: string, cells: readonly string[], setting: Setting): Row | undefined {
  const hasBytes = header.includes('size (B)');
  const time_us = Number(cells[hasBytes ? 3 : 2]) / (header.includes('(ns)') ? 1000 : 1);
  if (!(time_us > 0) || cells.length < 6) return undefined;
  const own = Number(cells[0]) * (hasBytes ? 1 : GLOO_ELEMENT_BYTES);
  const bytes = setting.operation === 'all_gather' ? own * (setting.ranks ?? 1) : own;
  const algbw_gbps = bytes / time_us / 1000;
  const factor = busFactor(setting);
  return { bytes, time_us, algbw_gbps, busbw_gbps: factor && algbw_gbps * factor };
}

export const benchmarkReader: TraceReader = {
  format: 'collective-benchmark',
  description: "the output of nccl-tests, rccl-tests, MSCCL++'s tests and Gloo's benchmark",
  revision: 2,
  detect: ({ text }) =>
    [NCCL_BANNER, NCCL_HEADER, GLOO_HEADER].some((pattern) => pattern.test(text)) &&
    !STEP_LINE.test(text),

  async read(source, part) {
    const table = part.table(BENCHMARK_SIZES);
    const setting: Setting = {
      backend: 'nccl',
      operation: operationIn(source.head.name),
      ranks: null,
    };
    if (/rccl/i.test(source.head.name)) setting.backend = 'rccl';
    let parse: ((cells: string[]) => Row | undefined) | undefined;
    let run = -1;
    let unread = 0;
    let failure: string | undefined;
    for await (const lines of lineBatches(source)) {
      for (const line of lines) {
        const text = splitPrefixes(line).text.trim();
        if (NCCL_HEADER.test(text)) {
          const columns = text.split(/\s+/).slice(1);
          [parse, run] = [(cells) => ncclRow(columns, cells), run + 1];
        } else if (GLOO_HEADER.test(text)) {
          setting.backend = 'gloo';
          [parse, run] = [(cells) => glooRow(text, cells, setting), run + 1];
        } else if (parse && /^\d+\s+\d+\s/.test(text)) {
          const row = parse(text.split(/\s+/));
          if (row) table.add({ run, ...setting, ...row });
          else unread++;
        } else {
          learn(setting, text);
          failure ??= failureOf(text)?.text.slice(0, QUOTED_LENGTH);
        }
      }
    }
    if (failure !== undefined) part.describe({ attributes: { failure } });
    if (unread > 0) {
      const message = `Rows left out because they are cut short or mixed with other output: ${unread}.`;
      part.report('warning', 'benchmark-rows-unread', message);
    }
  },
};
