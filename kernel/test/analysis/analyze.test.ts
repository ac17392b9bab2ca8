import { expect, test } from '@jest/globals';
import { Analysis } from '../../../schemas/finding.js';
import { type AnalyzeOptions, analyzeTrace } from '../../src/analysis/analyze.js';
import { loadSettings } from '../../src/analysis/settings.js';
import { createPccx } from '../../src/api/index.js';
import { createContext } from '../../src/io/context.js';
import { type OpenOptions, withTrace } from '../../src/trace/open.js';
import { scratchFolder } from '../support/index.js';
import { csvOf, event, pccxOf, SAMPLE, vcdOf } from '../trace/support.js';

function analyze(
  options: AnalyzeOptions & OpenOptions,
  files: Record<string, string | Uint8Array> = {},
) {
  const cwd = scratchFolder({ trace: pccxOf(SAMPLE), ...files });
  return withTrace(['trace'], options, createContext({ cwd }), (trace) =>
    analyzeTrace(trace, options),
  );
}

const finding = async (id: string, options: AnalyzeOptions & OpenOptions = {}, files = {}) =>
  (await analyze({ ...options, only: [id] }, files)).findings[0]!;
const settings = (id: string, values: Record<string, unknown>) =>
  Object.entries(values).map(([key, value]) => `${id}.${key}=${value}`);

test('all sixteen run, ranked by severity and then in their fixed order', async () => {
  const analysis = Analysis.parse(await analyze({}));
  expect(analysis.findings.map(({ analyzer }) => analyzer).join(' ')).toBe(
    'ai_trend flash_attention_tile phase_classifier roofline roofline_hier bottleneck dma_util stall_histogram per_core_throughput ' +
      'latency_distribution power_estimate kv_cache_pressure dma_burst_efficiency matryoshka_footprint moe_sparsity dual_hp_port_balance',
  );
  expect(analysis.findings.slice(0, 4).map(({ severity }) => severity)).toEqual([
    'error',
    'error',
    'warning',
    'info',
  ]);
});

const KV = { kv_layers: 20, kv_heads: 2, head_size: 256, bits: 16, tokens: 45 };

test.each<[string, Record<string, unknown>, string, string]>([
  ['kv_cache_pressure', KV, 'error', 'HBM-SPILL'],
  ['kv_cache_pressure', { ...KV, tokens: 44 }, 'info', 'The KV cache'],
  ['kv_cache_pressure', {}, 'info', 'On default assumptions'],
  ['kv_cache_pressure', { tokens: 4096 }, 'info', 'Partly on default assumptions'],
  [
    'power_estimate',
    { budget_watts: 1, mac_watts: 1, dma_watts: 2, wait_watts: 0 },
    'warning',
    'THERMAL-BOUND',
  ],
  [
    'matryoshka_footprint',
    { large_parameters: 8, small_parameters: 4, bits: 8, memory_bytes: 5 },
    'warning',
    'SWAP-E2B',
  ],
  ['moe_sparsity', { experts: '0,1' }, 'error', 'OVER-SPARSE'],
  ['moe_sparsity', {}, 'info', 'Not available: events name no expert'],
  ['dual_hp_port_balance', { ports: '0,2' }, 'error', 'PORT-STARVED'],
  [
    'dual_hp_port_balance',
    { ports: '[0]' },
    'info',
    'Not available: dual_hp_port_balance.ports covers 1 core',
  ],
])('%s with %j is %s', async (id, values, severity, start) => {
  const { summary, ...rest } = await finding(id, { set: settings(id, values) });
  expect([rest.basis, rest.severity, summary.slice(0, start.length)]).toEqual([
    'projected',
    severity,
    start,
  ]);
});

test('assumptions come from pccx.toml, --set wins, and each names its source', async () => {
  const files = { 'pccx.toml': '[analysis.kv_cache_pressure]\nbits = 4\ntokens = 1\n' };
  const { assumptions } = await finding(
    'kv_cache_pressure',
    { set: ['kv_cache_pressure.tokens=2'] },
    files,
  );
  expect(assumptions.slice(2)).toEqual([
    { name: 'kv_cache_pressure.head_size', value: 256, source: 'default' },
    { name: 'kv_cache_pressure.bits', value: 4, source: 'user' },
    { name: 'kv_cache_pressure.tokens', value: 2, source: 'user' },
    { name: 'l2_bytes', value: 1_835_008, source: 'hardware' },
  ]);
});

test.each<[AnalyzeOptions, string]>([
  [{ only: ['rooflin'] }, 'Did you mean "roofline"?'],
  [{ set: ['bottleneck.treshold=1'] }, 'Did you mean "threshold"?'],
  [{ set: ['bottleneck.window_cycles=0'] }, 'Too small'],
  [{ hardware: 'kv620' }, 'Did you mean "kv260"?'],
])('%j is refused', async (options, message) => {
  await expect(analyze(options)).rejects.toThrow(message);
});

test.each([
  [undefined, 8 * 4 * 4 * 2 * 0.5, 8],
  ['reference', 65_536, 16],
  ['kv260', 819.2, 16],
  ['mine.toml', 2 * 4 * 4 * 2 * 0.5, 32],
])('hardware %s has its own roofs', async (hardware, peak_gops, peak_bw_gbps) => {
  const files = { 'mine.toml': '[mac]\nrows = 2\n[axi]\nbytes_per_cycle = 64\n' };
  expect((await finding('roofline', { hardware }, files)).metrics).toMatchObject({
    peak_gops,
    peak_bw_gbps,
  });
});

test('cost follows events: a run of 10^17 cycles is analyzed exactly', async () => {
  const trace = csvOf([
    event(0, 'DMA_READ', 256, 256n * 10n ** 15n),
    event(0, 'MAC_COMPUTE', 5, 5),
  ]);
  const { findings, diagnostics } = await analyze({}, { trace });
  expect(findings.find(({ analyzer }) => analyzer === 'bottleneck')?.metrics.windows).toBe(1e15);
  expect(diagnostics.map(({ severity }) => severity)).not.toContain('error');
});

test('a long table is cut, and says so', async () => {
  const { tables, totalRows } = await finding(
    'per_core_throughput',
    { maxRows: 3 },
    { trace: csvOf([event(999, 'MAC_COMPUTE', 0, 1)]) },
  );
  expect([tables.cores?.length, totalRows]).toEqual([3, { cores: 1000 }]);
});

test('an empty trace gives no verdict, and each analyzer of events says why', async () => {
  const { findings } = await analyze({}, { trace: pccxOf([]) });
  expect(
    findings.filter(({ summary }) => summary === 'Not available: the trace has no events.'),
  ).toHaveLength(14);
  expect(findings.every(({ severity }) => severity === 'info')).toBe(true);
});

test('a trace from an xsim log gives no verdict', async () => {
  expect(await finding('flash_attention_tile', {}, { trace: 'PASS: 50 cycles\n' })).toMatchObject({
    severity: 'info',
    summary: expect.stringMatching(/^No real timing/),
  });
});

test('an analyzer that was asked for and does not apply says what it needs', async () => {
  expect(await finding('core_states')).toMatchObject({
    available: false,
    summary: expect.stringContaining('--raw'),
  });
});

test.each(['4090', 'true', '1,2'])('a setting that takes text may be given %s', async (text) => {
  const { gemm } = await loadSettings([], [`gemm.device=${text}`], scratchFolder({}));
  expect(gemm).toEqual({ device: text });
});

test('raw mode shows how much DMA hides behind MACs', async () => {
  const trace = csvOf([event(0, 'DMA_READ', 0, 10), event(0, 'MAC_COMPUTE', 6, 14)]);
  expect((await finding('core_states', { raw: true }, { trace })).metrics).toEqual({
    core_cycles: 20,
    dma_cycles: 10,
    hidden_dma_cycles: 4,
  });
});

test("a waveform's findings cover its buses, buffers and signals", async () => {
  const trace = vcdOf({
    'tb.in_valid': [1, 1, 0, 1],
    'tb.in_ready': [0, 1],
    'tb.level:2': [0, 1, 3, 3],
  });
  expect((await analyze({ buffer: ['level'] }, { trace })).findings).toMatchObject([
    { tables: { buses: [{ bus: 'tb.in', transactions: 2, stall_cycles: 1, max_latency: 1 }] } },
    {
      tables: {
        buffers: [{ buffer: 'level', mean: 1.75, max: 3, share_at_zero: 0.25, share_at_max: 0.5 }],
      },
    },
    {
      tables: {
        signals: [
          { signal: 'tb.in_valid', pulses: 2, high_share: 0.75 },
          { signal: 'tb.in_ready' },
        ],
      },
    },
  ]);
});

test('an analyzer from a module runs beside the built-in ones', async () => {
  const module = `export default { id: 'dma_latency', async run({ trace }) {
    return { summary: 'reads', metrics: await trace.database.row("SELECT max(duration) AS longest FROM events WHERE name = 'DMA_READ'") };
  } };`;
  expect(
    await finding('dma_latency', { analyzer: ['mine.mjs'] }, { 'mine.mjs': module }),
  ).toMatchObject({ basis: 'measured', metrics: { longest: 300 } });
});

const session = () => createPccx({ cwd: scratchFolder({ trace: pccxOf(SAMPLE) }) });
const oops = () => {
  throw new Error('oops');
};

test.each([{ run: oops }, { run: () => Promise.resolve({ summary: '' }), appliesTo: oops }])(
  'a registered analyzer that fails is reported, and the others still run',
  async (parts) => {
    const pccx = session();
    await pccx.registerAnalyzer({ id: 'mine', ...parts });
    const { findings, diagnostics } = await pccx.analyze('trace');
    expect(findings).toHaveLength(16);
    expect(diagnostics).toMatchObject([
      { severity: 'error', message: 'Analyzer mine failed: oops' },
    ]);
  },
);

test('an analyzer belongs to the session that registered it', async () => {
  const [one, other] = [session(), session()];
  await one.registerAnalyzer({ id: 'mine', run: () => Promise.resolve({ summary: 'Mine.' }) });
  expect((await one.analyze('trace', { only: 'mine' })).findings).toMatchObject([
    { summary: 'Mine.' },
  ]);
  await expect(other.analyze('trace', { only: 'mine' })).rejects.toThrow('no analyzer "mine"');
});

test('a built-in analyzer cannot be replaced', async () => {
  await expect(session().registerAnalyzer({ id: 'roofline', run: oops })).rejects.toThrow(
    'is built in',
  );
});

test('bottleneck counts the flagged windows apart from all of them', async () => {
  const trace = csvOf([event(0, 'DMA_READ', 0, 512), event(0, 'MAC_COMPUTE', 512, 768)]);
  const { metrics, summary } = await finding('bottleneck', {}, { trace });
  expect(metrics).toMatchObject({ windows: 2, total_windows: 5 });
  expect(summary).toMatch(/^The run has 5 windows .* 2 for dma_read \(40%\)/);
});
