import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { builtInAnalyzers } from '../../src/analysis/registry.js';
import { suggestFix } from '../../src/copilot/fix.js';
import { PAPERS } from '../../src/copilot/research.js';
import { STRATEGIES, strategiesForAnalyzer } from '../../src/copilot/strategies.js';
import { runProgram } from '../../src/io/process.js';
import { scratchFolder, testPython } from '../support/index.js';

const slugs = STRATEGIES.map(({ slug }) => slug);

test.each([
  ['please reduce DMA barrier contention', 'barrier_reduction'],
  ['Synchronisation is slow', 'barrier_reduction'],
  ['prefetching', 'l2_prefetch'],
  ['DMA가 느립니다', 'l2_prefetch'],
  ['it heats up', 'back_pressure_gate'],
  ['long latencies', 'kv_cache_thrash_probe'],
  ['an edge-cloud split', 'early_exit_decoder'],
  ['spec decoding', 'speculative_draft_probe'],
  ['sparsification', 'sparsified_kv_eviction'],
  ['KV dropping', 'sparsified_kv_eviction'],
  ['quantization', 'qoq_kv4_quantize'],
  ['quantised weights', 'qoq_kv4_quantize'],
  ['switch to E2B', 'matryoshka_subnet_switch'],
  ['low-rank attention', 'wavelet_attention_probe'],
  ['tiling', 'flash_attention_tile_probe'],
  ['idle experts', 'kv_cache_thrash_probe'],
  ['idle cores', 'back_pressure_gate'],
  ['barrier trouble: try dma_double_buffer', 'dma_double_buffer'],
  ['reg_golden_seq, not l2_prefetch', 'reg_golden'],
])('"%s" is routed to %s', (intent, slug) => {
  expect(suggestFix(intent).strategy).toBe(slug);
});

test.each(['async', 'detail', 'percentile', 'score', 'header', 'tailor', 'expertise', ''])(
  '"%s" matches nothing, and the strategies are listed',
  (intent) => {
    const { strategy, sequence, message } = suggestFix(intent);
    expect([strategy, sequence]).toEqual([null, null]);
    expect(slugs.filter((slug) => !message.includes(slug))).toEqual([]);
  },
);

test('strategies and papers name only analyzers and strategies that exist', () => {
  const known = [...builtInAnalyzers.map(({ id }) => id), ...slugs];
  const named = [
    ...STRATEGIES.flatMap((each) => each.analyzers),
    ...PAPERS.flatMap((each) => each.citedFor),
  ];
  expect(named.filter((name) => !known.includes(name))).toEqual([]);
});

test('an analyzer leads to the strategies that answer it', () => {
  expect(strategiesForAnalyzer('bottleneck')).toEqual(['l2_prefetch', 'barrier_reduction']);
  expect(strategiesForAnalyzer('unknown')).toEqual([]);
});

test('each of the fifteen sequences elaborates alone in slang', async () => {
  const sequences = Object.fromEntries(
    slugs.map((slug) => [`${slug}.sv`, suggestFix(slug).sequence!]),
  );
  const cwd = scratchFolder({
    ...sequences,
    'broken.sv': sequences['l2_prefetch.sv']!.replace('.length(gap_clocks)', '.length(undeclared)'),
    'uvm_macros.svh': readFileSync(new URL('support/uvm_macros.svh', import.meta.url)),
  });
  const script = `
import glob
from pyslang import ast, syntax
for name in sorted(glob.glob("*.sv")):
    compilation = ast.Compilation()
    compilation.addSyntaxTree(syntax.SyntaxTree.fromFile(name))
    if any(each.isError() for each in compilation.getAllDiagnostics()):
        print(name)`;
  expect(slugs).toHaveLength(15);
  for (const slug of slugs)
    expect(sequences[`${slug}.sv`]).toContain(`class ${slug}_seq extends uvm_sequence`);
  expect(await runProgram(await testPython(), ['-c', script], { cwd })).toMatchObject({
    status: 0,
    stdout: 'broken.sv\n',
  });
});
