import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { analyzeTrace } from '../../../src/analysis/analyze.js';
import type { AnalysisInput } from '../../../src/analysis/analyzer.js';
import { busActivity } from '../../../src/analysis/npu/activity.js';
import { dominatedWindows } from '../../../src/analysis/npu/dominated-windows.js';
import { createContext } from '../../../src/io/context.js';
import { sum } from '../../../src/io/totals.js';
import { withTrace } from '../../../src/trace/open.js';
import { timeSlices } from '../../../src/trace/slices.js';
import { samplePath, scratchFolder, testWithSamples } from '../../support/index.js';
import { csvOf, onContent, pccxOf, randomEvents } from '../../trace/support.js';

type Span = { core: number; name: string; start: number; duration: number };

const WAITS = ['DMA_READ', 'DMA_WRITE', 'SYSTOLIC_STALL', 'BARRIER_SYNC'];
const range = (length: number) => Array.from({ length }, (_, index) => index);
const named = (events: Span[], prefix: string) =>
  events.filter(({ name }) => name.startsWith(prefix));
const busy = (events: Span[]) => sum(events.map(({ duration }) => duration));
const within = ({ start, duration }: Span, from: number, to: number) =>
  Math.max(0, Math.min(to, start + duration) - Math.max(from, start));
const cyclesIn = (events: Span[], from: number, to: number) =>
  sum(events.map((each) => within(each, from, to)));
const unionIn = (events: Span[], from: number, to: number) =>
  range(to - from).filter((at) => cyclesIn(events, from + at, from + at + 1) > 0).length;
const coresOf = (events: Span[]) => Math.max(...events.map(({ core }) => core)) + 1;
const near = (value: number) => expect.closeTo(value, 9);

function percentile(events: Span[], rank: number) {
  return events.map(({ duration }) => duration).sort((a, b) => a - b)[
    Math.ceil((events.length * rank) / 100) - 1
  ];
}

/** Every window on its own, and then neighbours joined. */
function naiveStretches(events: Span[], length: number, width: number, threshold: number) {
  const stretches: { name: string; from: number; to: number; cycles: number; events: number }[] =
    [];
  for (const name of WAITS) {
    for (const window of range(Math.ceil(length / width))) {
      const cycles = cyclesIn(named(events, name), window * width, (window + 1) * width);
      if (cycles / (Math.min(width, length - window * width) * coresOf(events)) < threshold)
        continue;
      if (stretches.at(-1)?.name !== name || stretches.at(-1)?.to !== window)
        stretches.push({ name, from: window, to: 0, cycles: 0, events: 0 });
      const last = stretches.at(-1)!;
      [last.to, last.cycles] = [window + 1, last.cycles + cycles];
      last.events = named(events, name).filter(
        (each) => within(each, last.from * width, last.to * width) > 0,
      ).length;
    }
  }
  return stretches.sort((a, b) => b.to - b.from - (a.to - a.from) || a.from - b.from);
}

function naiveFindings(events: Span[], length: number, width: number) {
  const [mac, dma, stalls, calls] = ['MAC', 'DMA', 'SYSTOLIC', 'API'].map((prefix) =>
    named(events, prefix),
  ) as [Span[], Span[], Span[], Span[]];
  const cores = coresOf(events);
  const end = Math.max(length, ...events.map(({ start, duration }) => start + duration));
  const step = Math.ceil(end / 128);
  const shares = range(cores).map(
    (core) => busy(mac.filter((each) => each.core === core)) / length,
  );
  const mean = sum(shares) / cores;
  const transfers = dma.filter(({ duration }) => duration > 0);
  const prefill = range(Math.ceil(end / step)).map((window) => {
    const [macCycles, dmaCycles] = [mac, dma].map((kind) =>
      cyclesIn(kind, window * step, (window + 1) * step),
    ) as [number, number];
    return macCycles > 0 && macCycles >= dmaCycles ? Math.min(step, end - window * step) : 0;
  });
  const part = (prefix: string, tenths: number) =>
    sum(named(events, prefix).map(({ duration }) => Math.floor((duration * tenths) / 10)));
  const load = (cycles: number) => Math.min(1, cycles / length / cores);
  const stretches = naiveStretches(events, length, width, 0.25);
  const orMissing = (hasData: unknown, finding: object) =>
    hasData ? finding : { available: false };
  return {
    roofline: {
      metrics: {
        ops: busy(mac) * 64,
        achieved_gops: near((busy(mac) * 32) / length),
        dma_bytes_estimate: busy(dma) * 16,
        corrected_dma_bytes: unionIn(dma, 0, end) * 16,
      },
    },
    roofline_hier: {
      tables: {
        tiers: [
          busy(mac),
          part('DMA_R', 5),
          part('DMA_R', 3) + part('DMA_W', 5),
          part('DMA_R', 2) + part('DMA_W', 5),
        ].map((dwell_cycles) => ({ dwell_cycles })),
      },
    },
    bottleneck: {
      metrics: { windows: sum(stretches.map(({ from, to }) => to - from)) },
      tables: {
        intervals: stretches.map(({ name, from, to, events: event_count }) => ({
          kind: name.toLowerCase(),
          start_cycle: from * width,
          end_cycle: Math.min(length, to * width),
          event_count,
        })),
      },
    },
    dma_util: {
      metrics: {
        read_share: near(busy(named(events, 'DMA_R')) / length / cores),
        mac_share: near(mean),
      },
    },
    stall_histogram:
      stalls.length === 0
        ? { metrics: { stalls: 0 } }
        : {
            metrics: {
              median_cycles: percentile(stalls, 50),
              long_stalls: stalls.filter(({ duration }) => duration > 4 * percentile(stalls, 50)!)
                .length,
            },
            tables: {
              buckets: [0, ...range(12).map((power) => 2 ** power)]
                .map((from) => ({
                  from_cycles: from,
                  stalls: stalls.filter(
                    ({ duration }) => duration >= from && duration < Math.max(1, 2 * from),
                  ).length,
                }))
                .filter((bucket) => bucket.stalls > 0),
            },
          },
    per_core_throughput: {
      metrics: {
        deviation_points: near(
          100 * Math.sqrt(sum(shares.map((share) => (share - mean) ** 2)) / cores),
        ),
      },
      tables: { cores: shares.map((share) => ({ mac_share: near(share) })) },
    },
    latency_distribution: orMissing(calls.length, {
      metrics: Object.fromEntries(
        [50, 95, 99].map((rank) => [`p${rank}_cycles`, percentile(calls, rank)]),
      ),
    }),
    power_estimate: {
      metrics: {
        dynamic_watts: near(
          5 * load(busy(mac)) +
            1.5 * load(busy(dma)) +
            0.5 * load(busy(stalls) + busy(named(events, 'BARRIER'))),
        ),
      },
    },
    phase_classifier: { metrics: { prefill_share: near(sum(prefill) / end) } },
    ai_trend: orMissing(busy(dma), {
      tables: {
        windows: range(Math.ceil(end / step / 4)).map((window) => {
          const [from, to] = [window * 4 * step, (window + 1) * 4 * step];
          return { ops: cyclesIn(mac, from, to) * 64, bytes: unionIn(dma, from, to) * 16 };
        }),
      },
    }),
    dma_burst_efficiency: orMissing(busy(dma), {
      metrics: {
        mean_efficiency: near(
          sum(transfers.map(({ duration }) => Math.max(0, duration - 15) / duration)) /
            transfers.length,
        ),
      },
    }),
    moe_sparsity: orMissing(busy(mac), {
      tables: {
        experts: [0, 1].map((expert) => ({
          mac_cycles: busy(mac.filter(({ core }) => core % 2 === expert)),
        })),
      },
    }),
    flash_attention_tile: orMissing(mac.length, {
      metrics: {
        long_share: near(mac.filter(({ duration }) => duration >= 16).length / mac.length),
      },
    }),
    dual_hp_port_balance: orMissing(busy(dma), {
      metrics: { hp01_share: near(busy(dma.filter(({ core }) => core < 2)) / busy(dma)) },
    }),
  };
}

test('the analyzers agree with naive references on random traces', async () => {
  const agrees = fc.asyncProperty(
    randomEvents(80, 600),
    fc.integer({ min: 1, max: 1000 }),
    fc.constantFrom(1, 7, 64, 256),
    async (events, length, width) => {
      const set = [
        `bottleneck.window_cycles=${width}`,
        'bottleneck.threshold=0.25',
        'flash_attention_tile.tile_size=8',
        'moe_sparsity.experts=0,1,0,1',
        'dual_hp_port_balance.ports=[0,1,2,3]',
      ];
      const { findings } = await onContent(pccxOf(events, 'bincode', length), (trace) =>
        analyzeTrace(trace, { set }),
      );
      expect(
        Object.fromEntries(findings.map((finding) => [finding.analyzer, finding])),
      ).toMatchObject(naiveFindings(events, length, width));
    },
  );
  await fc.assert(agrees, {
    seed: 11,
    numRuns: Number(process.env.FUZZ_RUNS ?? 14),
    endOnFailure: true,
  });
}, 3_000_000);

test('working in slices of time, over several parts, changes no result', async () => {
  const agrees = fc.asyncProperty(
    fc.array(randomEvents(25, 200), { minLength: 4, maxLength: 4 }),
    fc.constantFrom(5, 16),
    async (groups, width) => {
      const parts = groups.map((group, index) =>
        [...group, { core: 0, name: 'DMA_READ', start: 0, duration: 300 }].map((each) => ({
          ...each,
          start: each.start + 150 * index,
        })),
      );
      const cwd = scratchFolder(
        Object.fromEntries(parts.map((part, index) => [`${index}.csv`, csvOf(part)])),
      );
      const events = parts.flat();
      await withTrace(['.'], {}, createContext({ cwd }), async (trace) => {
        const length = Number(trace.length);
        expect(await timeSlices(trace, { from: 0n, to: trace.length }, 1n, 1)).toHaveLength(4);
        expect(sum(await busActivity({ trace } as AnalysisInput, 1))).toBe(
          unionIn(named(events, 'DMA'), 0, length),
        );
        const expected = naiveStretches(events, length, width, 0.3);
        const found = await dominatedWindows(trace, {
          width,
          threshold: 0.3,
          cores: coresOf(events),
          keep: 3,
          sliceEvents: 1,
        });
        expect([found.stretchCount, found.stretches]).toEqual([
          expected.length,
          expected.slice(0, 3),
        ]);
      });
    },
  );
  await fc.assert(agrees, { seed: 13, numRuns: 5, endOnFailure: true });
});

testWithSamples(
  "pccx-lab's samples give its own figures, and the corrected one beside them",
  async () => {
    const { traces } = JSON.parse(readFileSync(samplePath('pccx/expected.json'), 'utf8'));
    for (const name of Object.keys(traces)) {
      const { roofline, roofline_hier_dwell: dwell, bottleneck } = traces[name].derived;
      const options = { only: ['roofline', 'roofline_hier', 'bottleneck'], hardware: 'reference' };
      const { findings } = await onContent(readFileSync(samplePath(`pccx/${name}`)), (trace) =>
        analyzeTrace(trace, options),
      );
      expect(findings).toMatchObject([
        { metrics: { ...roofline, achieved_gops: near(roofline.achieved_gops) } },
        {
          tables: {
            tiers: Object.entries(dwell).map(([level, dwell_cycles]) => ({ level, dwell_cycles })),
          },
        },
        {
          tables: {
            kinds: Object.entries(bottleneck.per_kind).map(([kind, windows]) => ({
              kind,
              windows,
            })),
          },
        },
      ]);
      if (name === 'sim32_api.pccx')
        expect(findings[0]?.metrics.corrected_intensity).toBeCloseTo(22.1, 1);
    }
  },
);
