import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { readVivadoReport } from '../../src/analysis/synthesis/vivado.js';
import { samplePath, scratchFolder, testWithSamples } from '../support/index.js';

const readReport = (text: string) => readVivadoReport('a.rpt', scratchFolder({ 'a.rpt': text }));

const RULE = '-'.repeat(60);
const section = (title: string, body: string) =>
  `${RULE}\n| ${title}\n| ---\n${RULE}\n\n${body}\n\n`;

function timing(figures: string, verdict: string, rest = '') {
  const heading = '    WNS(ns)      TNS(ns)      WHS(ns)\n    -------      -------      -------';
  return `| Design : top\n${section('Design Timing Summary', `${heading}\n${figures}\n\n${verdict}`)}${rest}`;
}

const MET = 'All user specified timing constraints are met.';

test.each([
  ['positive slack and a verdict', timing('0.1 0.0 0.2', MET), true, 'info'],
  ['Windows line ends', timing('0.1 0.0 0.2', MET).replaceAll('\n', '\r\n'), true, 'info'],
  ['only hold failing', timing('0.1 0.0 -0.2', MET), false, 'error'],
  ['no constraints', timing('NA NA NA', MET), null, 'warning'],
  ['no verdict', timing('0.1 0.0 0.2', ''), null, 'warning'],
])('timing with %s', async (_case, text, is_timing_met, severity) => {
  expect(await readReport(text)).toMatchObject({ severity, metrics: { is_timing_met } });
});

test("a clock without setup paths does not take another column's figure", async () => {
  const clocks = section(
    'Clock Summary',
    'Clock  Waveform(ns)   Period(ns)\n-----  ------------   ----------\nclk    {0.000 2.000}  4.000\n  slow {0.000 5.000}  10.000',
  );
  const slacks = section(
    'Intra Clock Table',
    'Clock      WNS(ns)      TNS(ns)     WPWS(ns)\n-----      -------      -------     --------\nclk                                    1.500\n  slow       0.100        0.000        4.000',
  );
  expect((await readReport(timing('0.1 0.0 0.2', MET, clocks + slacks))).tables.clocks).toEqual([
    { name: 'clk', period_ns: 4, wns_ns: null, tns_ns: null },
    { name: 'slow', period_ns: 10, wns_ns: 0.1, tns_ns: 0 },
  ]);
});

test('violated paths come worst first, with the logic delay apart from the whole', async () => {
  const path = (slack: number) =>
    `Slack (VIOLATED) : ${slack}ns\n  Source: a/C\n  Destination: b/D\n  Data Path Delay: 4.1ns  (logic 2.1ns (51%)  route 2.0ns)\n`;
  const { tables } = await readReport(
    timing('-0.9 -1.0 0.2', 'Timing constraints are not met.', path(-0.1) + path(-0.9)),
  );
  expect(tables.violated_paths).toMatchObject([
    { slack_ns: -0.9, data_path_delay_ns: 4.1, logic_delay_ns: 2.1 },
    { slack_ns: -0.1 },
  ]);
});

test('a flat utilisation report gives its counts, not zeros', async () => {
  const table =
    '+---+---+\n| Site Type | Used |\n+---+---+\n| CLB LUTs* | 120 |\n| CLB Registers | 64 |\n| DSPs | 2 |\n+---+---+\n';
  expect((await readReport(`Utilization Design Information\n\n${table}`)).metrics).toMatchObject({
    total_luts: 120,
    ffs: 64,
    dsps: 2,
    urams: null,
  });
});

test.each([
  '',
  MET,
  'Utilization Design Information\n',
  'Power Report\n',
  timing('0.1 0.0 0.2', MET).split('0.2')[0]!,
])('an unrecognised or cut-off report is an error: %#', async (text) => {
  await expect(readReport(text)).rejects.toThrow(/^a\.rpt: (not a Vivado report|cannot be read)/);
});

testWithSamples("Vivado's own reports give their reference values", async () => {
  const { reports } = JSON.parse(readFileSync(samplePath('pccx/expected.json'), 'utf8'));
  for (const name of Object.keys(reports)) {
    const { design, clocks, first_violated_path: violated, ...rest } = reports[name];
    const { metrics, tables } = await readVivadoReport(name, samplePath('pccx'));
    const figures = Object.entries(rest).filter(
      ([key]) => !['device', 'lutrams', 'srls'].includes(key),
    );
    expect(metrics).toMatchObject({ top_module: design, ...Object.fromEntries(figures) });
    expect([tables.clocks, tables.violated_paths?.[0]]).toEqual([clocks, violated ?? undefined]);
  }
});

test("a flat report's own totals give the shares of any device", async () => {
  const table =
    '+---+---+---+\n| Site Type | Used | Available |\n+---+---+---+\n| Slice LUTs | 95 | 100 |\n| Slice Registers | 50 | 200 |\n+---+---+---+\n';
  expect(await readReport(`Utilization Design Information\n\n${table}`)).toMatchObject({
    severity: 'warning',
    summary: expect.stringContaining('95 LUT (95%), 50 FF (25%).'),
  });
});
