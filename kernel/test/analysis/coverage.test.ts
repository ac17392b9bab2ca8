import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, jest, test } from '@jest/globals';
import { Coverage } from '../../../schemas/coverage.js';
import { stateCoverage } from '../../src/analysis/coverage/coverage.js';
import { createContext } from '../../src/io/context.js';
import { runProgram } from '../../src/io/process.js';
import { ingestText } from '../../src/rtl/ingest.js';
import { withTrace } from '../../src/trace/open.js';
import { exampleNpu, simulateExampleNpu } from '../support/example-npu.js';
import { pccx, scratchFolder, testWithTool } from '../support/index.js';
import { vcdOf } from '../trace/support.js';

// Compiling the example's simulator takes minutes on a busy machine.
jest.setTimeout(400_000);

const SOURCE = `
module door (input logic clk, rst_n, push, jam);
  typedef enum logic [2:0] {SHUT, AJAR, OPEN, STUCK} state_e;
  state_e state;
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) state <= SHUT;
    else case (state)
      SHUT: if (push) state <= AJAR;
      AJAR: if (jam) state <= STUCK; else state <= OPEN;
      OPEN: if (!push) state <= SHUT;
      default: ;
    endcase
endmodule
module lamp (input logic clk, dim, output logic [2:0] state);
  assign state = {3{dim}};
endmodule
module house (input logic clk, rst_n, push);
  for (genvar i = 0; i < 2; i++) begin : g_floor
    door u_door (.clk, .rst_n, .push, .jam(1'b0));
  end
  lamp u_lamp (.clk, .dim(push), .state());
endmodule
`;
const design = await ingestText(SOURCE, 'house.sv', createContext());

function door(scope: string, state: (number | string)[], reset = [0, 1]) {
  return {
    [`${scope}.state:3`]: state,
    [`${scope}.rst_n`]: reset,
    [`${scope}.push`]: [0],
    [`${scope}.jam`]: [0],
  };
}

function cover(...waves: string[]) {
  const cwd = scratchFolder(Object.fromEntries(waves.map((wave, index) => [`${index}.vcd`, wave])));
  return stateCoverage(design, ['.'], {}, createContext({ cwd }));
}

const doorWave = (state: (number | string)[], reset?: number[]) =>
  vcdOf(door('tb.dut', state, reset), 'tb.dut.clk');

test('cycles and transitions are counted, and what never happened is listed', async () => {
  const { machines, totals, diagnostics } = Coverage.parse(
    await cover(doorWave(['x', 0, 0, 1, 2, 2, 2, 0, 1])),
  );
  expect(machines).toMatchObject([
    {
      cycles: { SHUT: 3, AJAR: 2, OPEN: 3, STUCK: 0 },
      resetCycles: 1,
      neverEntered: ['STUCK'],
      neverTaken: [{ from: 'AJAR', to: 'STUCK' }],
      notInChart: [],
    },
  ]);
  expect(machines[0]?.transitions).toContainEqual({ from: 'SHUT', to: 'AJAR', count: 2 });
  expect([totals, diagnostics]).toEqual([
    { states: 4, statesEntered: 3, edges: 4, edgesTaken: 3, notInChart: 0 },
    [],
  ]);
});

test('a transition that the chart lacks is an error with its time, a stray encoding included', async () => {
  const { machines, diagnostics } = await cover(doorWave([0, 0, 2, 7]));
  expect(machines[0]?.notInChart).toMatchObject([
    { from: 'SHUT', to: 'OPEN', time: 15 },
    { from: 'OPEN', to: '7' },
  ]);
  expect(diagnostics).toMatchObject([
    { severity: 'error', code: 'transition-not-in-chart', file: 'house.sv' },
  ]);
});

test('going back by reset, or through x, is no transition', async () => {
  const [machine] = (await cover(doorWave([0, 0, 1, 0, 0, 'x', 2], [0, 1, 1, 0, 1]))).machines;
  expect(machine).toMatchObject({ notInChart: [], resetCycles: 2, unknownCycles: 1 });
});

test('waveforms add up', async () => {
  expect((await cover(doorWave([0, 0, 1, 2, 0]), doorWave([0, 0, 1, 3]))).totals).toMatchObject({
    statesEntered: 4,
    edgesTaken: 4,
  });
});

test('a waveform of another design is refused', async () => {
  await expect(
    cover(vcdOf({ 'tb.u_lamp.state:3': [0, 7], 'tb.u_lamp.dim': [0] }, 'tb.u_lamp.clk')),
  ).rejects.toThrow('holds no state register of this design');
});

testWithTool('iverilog')(
  "instances in a generate loop are found in Icarus's dump, and a namesake is not",
  async () => {
    const bench = `module tb;
    logic clk = 0, rst_n = 0, push = 1;
    house dut (.*);
    always #5 clk = !clk;
    initial begin $dumpfile("a.vcd"); $dumpvars; #12 rst_n = 1; #40 push = 0; #30 $finish; end
  endmodule`;
    const cwd = scratchFolder({ 'all.sv': SOURCE + bench });
    expect(
      await runProgram('sh', ['-c', 'iverilog -g2012 all.sv && vvp a.out'], { cwd }),
    ).toMatchObject({ status: 0 });
    expect(
      (await stateCoverage(design, ['a.vcd'], {}, createContext({ cwd }))).machines,
    ).toMatchObject([
      {
        signals: ['tb.dut.g_floor[0].u_door.state', 'tb.dut.g_floor[1].u_door.state'],
        cycles: { SHUT: 6, AJAR: 2, OPEN: 6 },
        notInChart: [],
      },
    ]);
  },
);

testWithTool('verilator')(
  'the example NPU takes no transition that its charts lack, faults included',
  async () => {
    const { vcd, simulator } = await simulateExampleNpu();
    const run = async (...waves: string[]) => {
      const { stdout, status } = await pccx(
        ['coverage', ...waves.flatMap((wave) => ['--trace', wave]), '--json'],
        { cwd: exampleNpu },
      );
      const coverage = Coverage.parse(JSON.parse(stdout));
      expect([status, coverage.machines.length, coverage.notFound, coverage.diagnostics]).toEqual([
        0,
        5,
        [],
        [],
      ]);
      expect(coverage.machines.flatMap(({ notInChart }) => notInChart)).toEqual([]);
      return coverage.machines.flatMap(({ neverEntered }) => neverEntered);
    };
    expect(await run(vcd)).toEqual(['FAULT']);
    const cwd = scratchFolder();
    await runProgram(simulator, ['+illegal'], { cwd });
    expect(await run(vcd, path.join(cwd, 'npu.vcd'))).toEqual([]);
  },
);

testWithTool('verilator')(
  "the example NPU's decoded writes carry exactly its 16 x 16 result",
  async () => {
    const { vcd, spans } = await simulateExampleNpu();
    const sql = `SELECT count(*) AS bursts, sum(bytes) AS bytes FROM bus_transactions WHERE bus LIKE '%.m_axi' AND kind = 'write' AND complete`;
    expect(
      await withTrace([vcd], { raw: true }, createContext(), ({ database }) => database.row(sql)),
    ).toEqual({
      bursts: readFileSync(spans, 'utf8').split('DMA_WRITE').length - 1,
      bytes: 16 * 16,
    });
  },
);

test('the states before and after a gap in the dump make no transition', async () => {
  const gap = '#31\n$dumpoff xc0 bx c1 $end\n#90\n$dumpon 0c0 b10 c1 $end\n#95\n1c0\n';
  const [machine] = (await cover(doorWave([0, 0, 0]) + gap)).machines;
  expect(machine).toMatchObject({ notInChart: [], cycles: { OPEN: 1 } });
});
