import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { packageRoot } from '../../src/io/paths.js';
import { exampleNpu, simulateExampleNpu } from '../support/example-npu.js';
import { scratchFolder } from '../support/index.js';
import { manualPages, tokensOf } from './shown-commands.js';

const executorchRuns = (convolutionMs: number) =>
  [
    'name,delegate_backend,duration_ms,run_index',
    ...[0, 1, 2].flatMap((run) => [
      `Method::execute,,${convolutionMs + 2 + run / 10},${run}`,
      `Convolution #1,XnnpackBackend,${convolutionMs},${run}`,
      `native_call_addmm.out,portable,2,${run}`,
    ]),
  ].join('\n');

const RULE = '-'.repeat(60);

const SMALL_FILES = {
  'files.f': 'rtl/npu_pkg.sv\nrtl/npu_fifo.sv\n',
  'vendor/include/defs.svh': '`define WIDTH 8\n',
  'bandwidth.csv': '0,50,10,10\n50,0,10,20\n10,10,0,50\n10,20,50,0\n',
  'out/runs/mac/sme2_off/net_all_runs_timeline.csv': executorchRuns(8),
  'out/runs/mac/sme2_on/net_all_runs_timeline.csv': executorchRuns(3),
  'util.rpt':
    'Utilization Design Information\n\n+--+--+\n| Site Type | Used |\n+--+--+\n| CLB LUTs | 120 |\n| CLB Registers | 64 |\n+--+--+\n',
  'timing.rpt': [
    `${RULE}\n| Design Timing Summary\n| ---\n${RULE}\n`,
    '    WNS(ns)      TNS(ns)      WHS(ns)\n    -------      -------      -------\n0.1 0.0 0.2\n',
    'All user specified timing constraints are met.\n',
  ].join('\n'),
};

/** The other names that pages give to the same kind of input. */
const COPIES = {
  run: ['before', 'after', 'profiles', 'RUN', 'T', 'B'],
  sweep: ['SWEEP'],
  'outputs/4711': ['JOBDIR'],
};

export const NPU_TRACES = ['run.pccx', 'before.pccx', 'TRACE', 'BASE', 'CANDIDATE'];
export const WAVEFORMS = ['dump.vcd', 'npu.vcd'];

/** Each module that a page prints in full, as `NAME.sv`. */
function printedModules() {
  const blocks = manualPages.flatMap(tokensOf).filter(({ info }) => info === 'systemverilog');
  return blocks.flatMap(({ content }) => {
    const name = /^module (\w+)[^]*^endmodule/m.exec(content)?.[1];
    return name ? [[`${name}.sv`, content] as const] : [];
  });
}

/** A folder with every input that the manual names. It is the example NPU, and holds `examples/` too. */
export function makeWorkspace() {
  const folder = scratchFolder(SMALL_FILES);
  const filter = (file: string) => path.basename(file) !== '_build';
  cpSync(exampleNpu, folder, { recursive: true, filter });
  cpSync(path.join(packageRoot, 'examples'), path.join(folder, 'examples'), {
    recursive: true,
    filter,
  });
  for (const [name, text] of printedModules()) writeFileSync(path.join(folder, name), text);

  const synthesise = (script: string, output: string) =>
    execFileSync(process.execPath, [`examples/notebooks/${script}`, output], { cwd: folder });
  synthesise('synthetic-failed-job.mjs', 'outputs/4711');
  synthesise('synthetic-gpu-run.mjs', 'run');

  const copy = (from: string, to: string) =>
    cpSync(path.join(folder, from), path.join(folder, to), { recursive: true });
  for (const threads of [256, 512]) copy('run', `sweep/${threads}thread/nccl_28channels`);
  for (const [name, others] of Object.entries(COPIES)) for (const each of others) copy(name, each);
  return folder;
}

export async function addWaveforms(folder: string) {
  const { vcd } = await simulateExampleNpu();
  for (const name of WAVEFORMS) copyFileSync(vcd, path.join(folder, name));
}
