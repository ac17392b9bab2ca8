import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, jest, test } from '@jest/globals';
import { packageRoot } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { jupyterEnvironment } from '../jupyter/support/client.js';
import { exampleNpu, simulateExampleNpu } from '../support/example-npu.js';
import { scratchFolder, testPython, testWithTool } from '../support/index.js';

// Compiling the simulator takes minutes on a busy machine.
jest.setTimeout(400_000);

interface Cell {
  outputs?: { data?: Record<string, string[]> }[];
}

/** A copy of the examples, so that a run leaves nothing in the checkout. */
function copyExamples() {
  const root = scratchFolder();
  const filter = (file: string) => path.basename(file) !== '_build';
  cpSync(exampleNpu, path.join(root, 'npu'), { recursive: true, preserveTimestamps: true, filter });
  cpSync(path.join(packageRoot, 'examples/notebooks'), path.join(root, 'notebooks'), {
    recursive: true,
    filter,
  });
  return path.join(root, 'notebooks');
}

/** The plain text of all that a notebook shows. */
async function execute(name: string, cwd: string) {
  const run = await runProgram(await testPython(), ['-m', 'papermill', name, 'out.ipynb'], {
    cwd,
    env: await jupyterEnvironment(),
  });
  expect(run).toMatchObject({ status: 0 });
  const { cells } = JSON.parse(readFileSync(path.join(cwd, 'out.ipynb'), 'utf8')) as {
    cells: Cell[];
  };
  return cells
    .flatMap(({ outputs = [] }) =>
      outputs.flatMap(({ data }) => [...(data?.['text/plain'] ?? []), '\n']),
    )
    .join('');
}

testWithTool('verilator')(
  "state-coverage.ipynb goes from the example NPU's simulation to findings and coverage",
  async () => {
    const cwd = copyExamples();
    // The simulator that other tests built saves compiling it again.
    mkdirSync(path.join(cwd, '_build/sim/obj'), { recursive: true });
    cpSync((await simulateExampleNpu()).simulator, path.join(cwd, '_build/sim/obj/Vtb_npu'));
    const shown = await execute('state-coverage.ipynb', cwd);
    expect(shown).toMatch(/PASS: \d+ cycles/);
    expect(shown).toContain('DMA SATURATED');
    expect(shown).toMatch(/read +\d+ +5120/);
    expect(shown).toContain('0 transitions that the charts lack');
    expect(shown).toContain('Never entered: FAULT.');
  },
);

test('npu-trace.ipynb runs its own analyzer, and compares two runs with it', async () => {
  const shown = await execute('npu-trace.ipynb', copyExamples());
  expect(shown).toContain('3200 reads take 32736 cycles on average.');
  expect(shown).toMatch(/No regression past 15%.*mean_cycles 32,736 to 16,368 \(50% better\)/);
});

test('gpu-run.ipynb finds the rank that its synthetic run slows down', async () => {
  const shown = await execute('gpu-run.ipynb', copyExamples());
  expect(shown).toContain('Rank 2 (GPU 2) holds the others up');
  expect(shown).toContain('rank 3 · GPU 3 stream 20');
  expect(shown).toContain('Regression past 15%');
});

test('failed-job.ipynb goes from logs to a cause and a plan', async () => {
  const shown = await execute('failed-job.ipynb', copyExamples());
  expect(shown).toContain('an out-of-memory error on rank 5 (gpu-02)');
  expect(shown).toContain('a hardware error on rank 9 (gpu-03)');
  expect(shown).toContain('On 12 GPUs the fastest layout that fits');
  expect(shown).toContain('Losing node 2 takes ranks 8-11');
});
