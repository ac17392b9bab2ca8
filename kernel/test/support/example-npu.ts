import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { writeAtomically } from '../../src/io/atomic.js';
import { createContext } from '../../src/io/context.js';
import { withLock } from '../../src/io/lock.js';
import { packageRoot } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';

export const exampleNpu = path.join(packageRoot, 'examples/npu');

/**
 * Simulates the example NPU, once for all the tests of a run, so its files are for reading only.
 * Call it from `testWithTool('verilator')`.
 */
export async function simulateExampleNpu() {
  const folder = path.join(process.env.PCCX_TEST_SCRATCH!, 'example-npu');
  const logFile = path.join(folder, 'sim.log');
  await withLock(folder, createContext(), async () => {
    if (existsSync(logFile)) return;
    const made = await runProgram('make', ['-s', `BUILD=${folder}`], { cwd: exampleNpu });
    if (made.status !== 0) throw new Error(`The simulation failed:\n${made.stdout}${made.stderr}`);
    await writeAtomically(logFile, made.stdout);
  });
  const log = await readFile(logFile, 'utf8');
  return {
    log,
    cycles: Number(/^PASS: (\d+) cycles$/m.exec(log)?.[1]),
    vcd: path.join(folder, 'npu.vcd'),
    spans: path.join(folder, 'spans.csv'),
    /** Writes its traces to the folder that it runs in. */
    simulator: path.join(folder, 'obj/Vtb_npu'),
  };
}
