import { expect, test } from '@jest/globals';
import { builtInAnalyzers } from '../../src/analysis/registry.js';
import { builtModule } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { escapeParagraph } from '../../src/render/markdown.js';
import { blocksToText } from '../../src/render/view/text.js';
import { pccx as cli } from '../support/index.js';
import { csvOf, SAMPLE } from '../trace/support.js';
import { project } from './support/project.js';

const traced = () => project({ 'run.csv': csvOf(SAMPLE) });

test('without a trace every method answers, even after another trace was opened', async () => {
  const { pccx } = traced();
  await pccx.analyze('run.csv', { only: 'dma_util' });
  const copilot = new pccx.Copilot();
  expect(await copilot.investigate()).toEqual([]);
  expect(await copilot.rankBySeverity()).toEqual([]);
  expect(await copilot.investigateSummary()).toBe('No trace loaded');
  expect(await copilot.generateReport()).toBe('No trace loaded');
  expect(await copilot.explain('roofline')).toContain('No trace loaded');
  expect(copilot.suggestFix('dma').strategy).toBe('l2_prefetch');
});

test("findings come in registry order with the user's last, and are ranked on request", async () => {
  const { pccx } = traced();
  void pccx.registerAnalyzer({ id: 'alarm', run: () => ({ summary: 'Bad.', severity: 'error' }) });
  const copilot = new pccx.Copilot('run.csv');
  const findings = await copilot.investigate();
  expect(findings.map(({ analyzer }) => analyzer)).toEqual([
    ...builtInAnalyzers.slice(0, 16).map(({ id }) => id),
    'alarm',
  ]);
  expect(await copilot.rankBySeverity()).toEqual(
    ['error', 'warning', 'info'].flatMap((level) =>
      findings.filter(({ severity }) => severity === level),
    ),
  );
});

test('the summary has one line of at most 500 characters for each finding', async () => {
  const { pccx } = traced();
  void pccx.registerAnalyzer({ id: 'wordy', run: () => ({ summary: 'two\nlines '.repeat(90) }) });
  const [head, ...lines] = (await new pccx.Copilot('run.csv').investigateSummary()).split('\n');
  expect(head).toBe('Trace analysis summary (automated):');
  expect(lines).toHaveLength(17);
  expect(lines.at(-1)).toMatch(/^- \[wordy\] two lines .*…$/);
  expect(lines.at(-1)).toHaveLength(500);
});

test('an explanation has the description, the finding and the papers', async () => {
  const { pccx } = traced();
  const trace = await pccx.openTrace('run.csv');
  const markdown = await new pccx.Copilot(trace).explain('latency_distribution');
  await trace.close();
  expect(markdown).toMatch(/^# .*\n\n\w[^]*## Latest finding\n\n.*uca_init[^]*arXiv:2504\.09775/);
});

test('an unknown id has no explanation', async () => {
  const { pccx, copilot } = traced();
  expect(await new pccx.Copilot('run.csv').explain('rooflin')).toBeNull();
  await expect(copilot.explain('rooflin')).rejects.toThrow('Did you mean "roofline"?');
  await expect(copilot.explain('kv_cach')).rejects.toThrow('Did you mean "kv_cache_pressure"?');
});

test.each([
  ['synth_timing', 'pccx report --synth'],
  ['synth_power', 'pccx report --synth'],
  ['synth_utilisation', 'pccx report --synth'],
  ['plan_scale', 'pccx plan scale'],
])('the explanation of %s names %s', async (id, command) => {
  expect(await new (traced().pccx.Copilot)().explain(id)).toContain(command);
});

test('a summary of no trace says how to name one', async () => {
  const { stdout, stderr } = await cli(['copilot', 'summary'], { cwd: traced().cwd });
  expect(stdout).toBe('No trace loaded\n');
  expect(stderr).toContain('pccx copilot summary TRACE');
});

test('a terminal shows a finding without the marks of Markdown', () => {
  const markdown = `${escapeParagraph('- a[0] * <b>')} \`\\*\``;
  expect(blocksToText([{ type: 'prose', markdown }])).toBe('- a[0] * <b> `\\*`\n');
});

test('the report is that of pccx report', async () => {
  const { pccx } = traced();
  expect(await new pccx.Copilot('run.csv').generateReport()).toBe(
    (await pccx.report('run.csv')).text,
  );
});

test.each([
  [['run.csv'], /^Trace analysis summary \(automated\):\n- \[roofline\] /],
  [['run.csv', '--explain', 'ai_trend'], /arXiv:2402\.16363/],
  [['--compare', 'run.csv', 'run.csv', '--json'], /"regressed":false/],
  [['run.csv', '--markdown'], /^# run\.csv/],
  [
    ['--help'],
    /^Usage: pccx_analyze[^]*--explain[^]*--research-list[^]*--compare[^]*--markdown[^]*--synth/,
  ],
  [['run.csv', '--explain', 'roofline'], /\ninfo: /],
  [['--research-list'], /FlashAttention-3/],
])('pccx_analyze %j', async (args, expected) => {
  const { stdout } = await runProgram(process.execPath, [builtModule('cli/analyze.js'), ...args], {
    cwd: traced().cwd,
  });
  expect(stdout).toMatch(expected);
});
