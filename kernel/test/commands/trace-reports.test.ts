import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import MarkdownIt from 'markdown-it';
import { changeOf } from '../../src/analysis/compare.js';
import { pccx, scratchFolder } from '../support/index.js';
import { csvOf, event, pccxOf, SAMPLE, vcdOf } from '../trace/support.js';

const HOSTILE = '<script>alert(1)</script> | [a](http://localhost/) *b*';
const run = (length: number) =>
  csvOf([event(0, 'MAC_COMPUTE', 0, 300), event(0, 'DMA_READ', 300, length - 300)]);
const cwd = scratchFolder({
  'base.csv': run(1000),
  'slower.csv': run(1100),
  'wave.vcd': vcdOf({ 'tb.a': [1, 0] }),
  'names.pccx': pccxOf([...SAMPLE, event(0, 'API_CALL', 700, 900, HOSTILE)]),
  'NOTES.RPT': 'All user specified timing constraints are met.\n',
  'power.rpt':
    '+-+-+\n| Total On-Chip Power (W) | 3.5 |\n| Dynamic (W) | 3.0 |\n| Device Static (W) | 0.5 |\n+-+-+\n',
});

test.each([
  [100, 90, 'lower', 10, 'Better'],
  [100, 90, 'higher', -10, 'Worse'],
  [100, 101, 'lower', -1, 'Similar'],
  [0, 5, 'lower', null, 'Worse'],
  [0, 0, 'lower', 0, 'Similar'],
  [null, 5, 'lower', null, null],
] as const)(
  'from %s to %s where %s is better: %s percent, %s',
  (base, candidate, better, percent_change, verdict) => {
    expect(changeOf(base, candidate, better)).toMatchObject({ percent_change, verdict });
  },
);

test('compare passes within the threshold and fails past it, naming the metric', async () => {
  expect(await pccx(['compare', 'base.csv', 'slower.csv'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^No regression past 15%/),
  });
  const { status, stdout } = await pccx(
    ['compare', 'base.csv', 'slower.csv', '--threshold', '9.5', '--json'],
    { cwd },
  );
  expect([status, JSON.parse(stdout).summary]).toEqual([
    1,
    'Regression past 9.5%: total_cycles 1,000 to 1,100 (10% worse).',
  ]);
});

test.each([
  ['tb.clk', 'tb.clk', 1, 'Regression past 15%: total_cycles 2 to 4 (100% worse).'],
  ['tb.tick', 'tb.tick', 1, 'Regression past 15%: total_ms 0.00002 to 0.00004 (100% worse).'],
  [
    'tb.clk',
    'tb.tick',
    0,
    'No deciding metric is in both runs, so only their tables are compared.',
  ],
])(
  'plain waveforms with %s and %s are compared by their length',
  async (first, second, status, summary) => {
    const files = {
      'a.vcd': vcdOf({ 'tb.a': [1, 0] }, first),
      'b.vcd': vcdOf({ 'tb.a': [1, 0, 1, 0] }, second),
    };
    const result = await pccx(['compare', 'a.vcd', 'b.vcd', '--json'], {
      cwd: scratchFolder(files),
    });
    const comparison = JSON.parse(result.stdout);
    expect([result.status, comparison.summary]).toEqual([status, summary]);
    expect(comparison.tables['signal_activity.signals']).toContainEqual(
      expect.objectContaining({ signal: 'tb.a', base: 1, candidate: 2 }),
    );
  },
);

test('compare refuses traces with nothing in common, and does not pass them', async () => {
  expect(await pccx(['compare', 'base.csv', 'wave.vcd'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no measure in common'),
  });
});

test.each([
  ['bottleneck', 2],
  ['bottleneck,roofline', 0],
])('compare --only %s says which analyzers have something to compare', async (only, status) => {
  expect(await pccx(['compare', 'base.csv', 'slower.csv', '--only', only], { cwd })).toMatchObject({
    status,
    stderr: expect.stringMatching(/bottleneck has nothing to compare.*choose from roofline, /),
  });
});

test('generate refuses a name that tells no format, and leaves the file as it is', async () => {
  const folder = scratchFolder({ 'isa.toml': 'mine' });
  const { stderr } = await pccx(['trace', 'generate', '-o', 'isa.toml'], { cwd: folder });
  expect(stderr).toContain('the name does not tell the format');
  expect(readFileSync(path.join(folder, 'isa.toml'), 'utf8')).toBe('mine');
});

test('analyze exits with 1 on an error finding, and gives the same JSON cold and cached', async () => {
  const cold = await pccx(['analyze', 'names.pccx', '--json'], { cwd });
  expect([cold.status, JSON.parse(cold.stdout).trace]).toMatchObject([
    1,
    { format: 'pccx', events: 7 },
  ]);
  expect((await pccx(['analyze', 'names.pccx', '--json'], { cwd })).stdout).toBe(cold.stdout);
});

test('names from the trace stay text in Markdown', async () => {
  const { stdout } = await pccx(
    ['analyze', 'names.pccx', '--only', 'latency_distribution', '--markdown'],
    { cwd },
  );
  const html = new MarkdownIt({ html: true }).render(stdout);
  expect(html).toContain(
    '<td>&lt;script&gt;alert(1)&lt;/script&gt; | [a](http://localhost/) *b*</td>',
  );
  expect(html).not.toMatch(/<script|<a /);
});

test("an HTML report is one file with every chart, a comparison and Vivado's figures, and no script", async () => {
  const { stdout } = await pccx(
    [
      'report',
      'names.pccx',
      '--synth',
      'power.rpt',
      '--base',
      'base.csv',
      '-o',
      'out/report.html',
      '--json',
    ],
    { cwd },
  );
  const html = readFileSync(path.join(cwd, 'out/report.html'), 'utf8');
  const charts = JSON.parse(stdout).findings.flatMap(
    (finding: { charts: unknown[] }) => finding.charts,
  );
  expect(html.match(/<img src="data:image\/svg/g)).toHaveLength(charts.length + 1);
  expect(html).toContain('Vivado estimates 3.5 W');
  expect(html).toContain('Regression past 15%');
  expect(html).not.toMatch(/<script|(src|href)="(?!data:|#)/);
});

test('an unrecognised Vivado report is an error, and no report is given', async () => {
  expect(
    await pccx(['report', 'base.csv', '--synth', 'power.rpt', 'NOTES.RPT'], { cwd }),
  ).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('NOTES.RPT: not a Vivado report'),
  });
});

test('trace read selects an event whose name holds commas', async () => {
  const folder = scratchFolder({
    'gpu.json': JSON.stringify({
      traceEvents: ['gemm<64, 64>', 'other'].map((name, ts) => ({
        ph: 'X',
        name,
        pid: 1,
        tid: 1,
        ts,
        dur: 1,
      })),
    }),
  });
  const words = ['trace', 'read', 'gpu.json', '--event', 'gemm<64, 64>', '--format', 'jsonl'];
  const { stdout } = await pccx(words, { cwd: folder });
  expect(JSON.parse(stdout)).toMatchObject({ name: 'gemm<64, 64>' });
});

test('sql gives exact rows, and says when there are more', async () => {
  const { stdout } = await pccx(
    [
      'sql',
      '--trace',
      'base.csv',
      'SELECT name, (1::BIGINT << 60) + start + 1 AS n FROM events',
      '--max-rows',
      '1',
      '--json',
    ],
    { cwd },
  );
  expect(stdout).toContain(
    '"rows":[{"name":"MAC_COMPUTE","n":1152921504606846977}],"truncated":true',
  );
});
