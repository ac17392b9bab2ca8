import { readFileSync } from 'node:fs';
import { expect } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { runProgram } from '../../src/io/process.js';
import { withTrace } from '../../src/trace/open.js';
import { exampleNpu, simulateExampleNpu } from '../support/example-npu.js';
import { scratchFolder, testWithTool } from '../support/index.js';

const testWithVerilator = testWithTool('verilator');

testWithVerilator('the RTL is clean under every Verilator warning', async () => {
  const lint = await runProgram('make', ['-s', 'lint'], { cwd: exampleNpu });
  expect(lint).toMatchObject({ status: 0, stderr: '' });
});

testWithVerilator('the testbench passes and dumps the state registers', async () => {
  const { log, vcd } = await simulateExampleNpu();
  expect(log).toMatch(/^PASS: \d+ cycles$/m);
  expect(readFileSync(vcd, 'utf8')).toMatch(/\$var wire +5 \S+ phase_q /);
});

testWithVerilator('the waveform shows the request of every bus response', async () => {
  const { vcd } = await simulateExampleNpu();
  const context = createContext({ cwd: scratchFolder() });
  const codes = await withTrace([vcd], { raw: true }, context, (trace) =>
    Promise.resolve(trace.diagnostics.map(({ code }) => code)),
  );
  expect(codes).toEqual(['clock-found']);
});

testWithVerilator('the spans hold every kind of event, and one cycle a MAC step', async () => {
  const { spans, cycles } = await simulateExampleNpu();
  const [header, ...lines] = readFileSync(spans, 'utf8').trim().split('\n');
  const busy: Record<string, number> = {};
  for (const [, name, start, duration] of lines.map((line) => line.split(','))) {
    busy[name] = (busy[name] ?? 0) + Number(duration);
    expect(Number(start) + Number(duration)).toBeLessThanOrEqual(cycles);
  }
  expect(header).toBe('core,name,start,duration');
  expect(Object.keys(busy).sort()).toEqual([
    'BARRIER_SYNC',
    'DMA_READ',
    'DMA_WRITE',
    'MAC_COMPUTE',
    'SYSTOLIC_STALL',
  ]);
  expect(busy.MAC_COMPUTE).toBe((16 * 16 * 64) / (4 * 4));
});

for (const cause of ['illegal', 'bus_error']) {
  testWithVerilator(`the NPU faults under +${cause}`, async () => {
    const { simulator } = await simulateExampleNpu();
    const run = await runProgram(simulator, [`+${cause}`], { cwd: scratchFolder() });
    expect(run.stdout).toMatch(/^The NPU faulted, as it should\nPASS/m);
  });
}
