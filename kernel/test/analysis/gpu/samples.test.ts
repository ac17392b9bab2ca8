/** Real traces against the figures that TraceLens, a sweep line or plain counting gave for them. */
import { existsSync, readFileSync } from 'node:fs';
import { expect } from '@jest/globals';
import type { DataRow, Finding } from '../../../../schemas/finding.js';
import { createContext } from '../../../src/io/context.js';
import { withTrace } from '../../../src/trace/open.js';
import { samplePath, testWithSamples } from '../../support/index.js';
import { findingsOf } from './support.js';

type Row = Record<string, string | number | null>;
type Times = Record<string, number>;

interface Kineto {
  gpu_timeline_exact_ms: Times;
  facts?: {
    events: number;
    rank: number | null;
    baseTimeNanoseconds: string | null;
    gpu_events_linked_by_correlation: number;
  };
  gpu_events: { all_gpu: number };
  top_kernels: { rows: Row[] };
  short_kernels: { under_10us: number; under_50us: number };
  gemms?: { shapes?: number; calls: number; total_flops: number; top_rows?: Row[] };
  collectives?: { kernels: number; kernel_time_us: number; matched: Row[] };
}

interface Expected {
  kineto: Record<string, Kineto>;
  rank_sets: Record<
    string,
    {
      tracelens_collectives: { matched: Row[] };
      collectives_by_order: { rows: Row[] };
      gpu_relative_scores: { common_kernels: number; per_rank: number[] };
    }
  >;
  rocprof: Record<
    string,
    {
      timeline_ms: Times;
      kernels: { dispatches: number; names: number; first_to_last_ms: number; top: Row[] };
    }
  >;
  xplane: Record<string, { devices: Record<string, { events: number; gpu_timeline_ms: Times }> }>;
}

const folder = samplePath('traces');
const expected = (
  existsSync(folder) ? JSON.parse(readFileSync(`${folder}/expected.json`, 'utf8')) : {}
) as Expected;
const analyzed = (name: string, only: string[], ...set: string[]) =>
  findingsOf(folder, [name], { only, set, maxRows: 1000 });
const near = (value: unknown, digits = 3) => expect.closeTo(value as number, digits);
const inMs = (times: Times) =>
  Object.fromEntries(
    Object.entries(times)
      .filter(([key]) => key !== 'by')
      .map(([key, value]) => [`${key}_ms`, near(value, 6)]),
  );
const topKernels = (rows: Row[]) =>
  rows.map(({ name, count, total_us }) => ({
    kernel: name,
    calls: count,
    total_us: near(total_us),
  }));

function checkGemms({ metrics, tables }: Finding, want: NonNullable<Kineto['gemms']>) {
  expect(metrics).toMatchObject({ calls: want.calls, total_flops: want.total_flops });
  if (want.shapes) expect(tables.shapes).toHaveLength(want.shapes);
  for (const { B, M, N, K, total_us, min_us, max_us, ...exact } of want.top_rows ?? []) {
    const times = { total_us: near(total_us, 2), min_us: near(min_us, 2), max_us: near(max_us, 2) };
    expect(tables.shapes).toContainEqual(
      expect.objectContaining({ b: B, m: M, n: N, k: K, ...times, ...exact }),
    );
  }
}

function checkCollectives({ metrics, tables }: Finding, want: NonNullable<Kineto['collectives']>) {
  expect(metrics).toMatchObject({
    kernels: want.kernels,
    kernel_ms: near(want.kernel_time_us / 1000, 5),
  });
  for (const {
    id,
    latency_us,
    dtype,
    group_size,
    bytes,
    algbw_GiBps,
    busbw_GiBps,
  } of want.matched) {
    const rates = {
      latency_us: near(latency_us, 2),
      algbw_gibps: near(algbw_GiBps, 4),
      busbw_gibps: near(busbw_GiBps, 4),
    };
    expect(tables.matched!.find((row) => row.id === id)).toMatchObject({
      dtype,
      group_size,
      bytes,
      ...rates,
    });
  }
}

// The eight ranks of one run are alike, and are checked together below.
for (const [name, want] of Object.entries(expected.kineto ?? {}).filter(
  ([name]) => !/worker[2-7]/.test(name),
)) {
  testWithSamples(`${name} has its reference figures`, async () => {
    const { facts } = want;
    const details = ['gpu_kernels', 'gpu_ops', 'short_kernels', 'gemm', 'collectives'];
    const findings = await analyzed(name, ['gpu_timeline', ...(facts ? details : [])]);
    expect(findings.gpu_timeline!.tables.devices).toMatchObject([inMs(want.gpu_timeline_exact_ms)]);
    if (!facts) return;
    await withTrace([name], {}, createContext({ cwd: folder }), ({ parts: [part], summary }) => {
      expect([summary.events + (part!.attributes.otherEvents as number), part!.rank]).toEqual([
        facts.events,
        facts.rank ?? 0,
      ]);
      expect(BigInt(part!.timeBase)).toBeGreaterThan(BigInt(facts.baseTimeNanoseconds ?? 0));
      return Promise.resolve();
    });
    expect(findings.gpu_ops!.metrics).toEqual({
      gpu_events: want.gpu_events.all_gpu,
      linked_events: facts.gpu_events_linked_by_correlation,
    });
    expect(
      findings.gpu_kernels!.tables.kernels!.slice(0, want.top_kernels.rows.length),
    ).toMatchObject(topKernels(want.top_kernels.rows));
    const under50 = await analyzed(name, ['short_kernels'], 'short_kernels.threshold_us=50');
    expect([findings, under50].map((each) => each.short_kernels!.metrics.short_kernels)).toEqual([
      want.short_kernels.under_10us,
      want.short_kernels.under_50us,
    ]);
    if (want.gemms) checkGemms(findings.gemm!, want.gemms);
    if (want.collectives) checkCollectives(findings.collectives!, want.collectives);
  });
}

testWithSamples(
  'the eight-rank run has its reference timelines, collectives and scores',
  async () => {
    const want = expected.rank_sets['kineto/dlrm-8rank']!;
    const { gpu_timeline, collectives, stragglers } = await analyzed('kineto/dlrm-8rank', [
      'gpu_timeline',
      'collectives',
      'stragglers',
    ]);
    const byRank = (row: DataRow) =>
      inMs(expected.kineto[`kineto/dlrm-8rank/${row.source}`]!.gpu_timeline_exact_ms);
    expect(gpu_timeline!.tables.devices).toMatchObject(gpu_timeline!.tables.devices!.map(byRank));
    expect(collectives!.tables.matched).toMatchObject(
      want.tracelens_collectives.matched.map(
        ({ id, latency_us, start_skew_us, end_skew_us }, index) => ({
          ...{ id, latency_us, start_skew_us, end_skew_us },
          last_rank: want.collectives_by_order.rows[index]!.last_rank,
        }),
      ),
    );
    // Ranks tie for the first to arrive, so TraceLens's choice need only have waited the longest.
    for (const { id, earliest_rank, start_skew_us } of want.tracelens_collectives.matched) {
      expect(collectives!.tables.kernels).toContainEqual(
        expect.objectContaining({ id, rank: earliest_rank, wait_us: start_skew_us }),
      );
    }
    const { common_kernels, per_rank } = want.gpu_relative_scores;
    expect(stragglers!.tables.ranks).toMatchObject(
      per_rank.map((score, rank) => ({ rank, common_kernels, gpu_relative: near(score, 5) })),
    );
    expect(collectives!.summary).toMatch(/^Rank 7 /);
  },
);

testWithSamples('the rocprofv3 sample has its reference figures', async () => {
  for (const [name, { timeline_ms, kernels }] of Object.entries(expected.rocprof)) {
    const { gpu_timeline, gpu_kernels } = await analyzed(name, ['gpu_timeline', 'gpu_kernels']);
    expect(gpu_timeline!.metrics).toMatchObject(
      inMs({ busy: timeline_ms.busy_time!, total: kernels.first_to_last_ms }),
    );
    expect(gpu_kernels!.metrics).toMatchObject({ calls: kernels.dispatches, names: kernels.names });
    expect(gpu_kernels!.tables.kernels!.slice(0, kernels.top.length)).toMatchObject(
      topKernels(kernels.top),
    );
    const length = await withTrace([name], {}, createContext({ cwd: folder }), (trace) =>
      Promise.resolve(trace.length),
    );
    expect(Number(length) / 1e6).toBeCloseTo(timeline_ms.total_time!, 5);
  }
});

testWithSamples('the xplane sample has its reference timelines', async () => {
  for (const [name, { devices }] of Object.entries(expected.xplane)) {
    expect((await analyzed(name, ['gpu_timeline'])).gpu_timeline!.tables.devices).toMatchObject(
      Object.entries(devices).map(([plane, { events, gpu_timeline_ms }]) => ({
        device: Number(plane.split(':').at(-1)),
        events,
        ...inMs(gpu_timeline_ms),
      })),
    );
  }
});
