import { expect, test } from '@jest/globals';
import { createContext } from '../../../src/io/context.js';
import { stateItems } from '../../../src/render/figures/items.js';
import { stateGraphs } from '../../../src/render/figures/state-chart.js';
import { ingestText } from '../../../src/rtl/ingest.js';

const SOURCE = `module m(input logic clk, rst, go, stop);
  typedef enum logic [1:0] {IDLE, RUN, HALT} state_e;
  state_e state;
  always_ff @(posedge clk)
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (go) state <= RUN;
      RUN: if (stop) state <= HALT;
    endcase
endmodule`;

test('the states and arrows of a chart with coverage tell their counts, guards and lines', async () => {
  const fsm = (await ingestText(SOURCE, 'm.sv', createContext())).modules[0]!.fsms[0]!;
  const coverage = {
    cycles: { IDLE: 3, RUN: 5 },
    transitions: [{ from: 'IDLE', to: 'RUN', count: 2 }],
  };
  const items = Object.values(stateItems(stateGraphs(fsm, coverage)[0]!, fsm));
  const detailsOf = (name: string) => items.find(({ title }) => title === name)!.details;
  expect(detailsOf('IDLE → RUN')).toEqual([
    { text: 'go', source: { file: 'm.sv', line: 7 } },
    { text: '× 2' },
  ]);
  expect(detailsOf('RUN')[0]).toEqual({ text: '5 cycles' });
  expect(
    detailsOf('HALT')
      .map(({ text }) => text)
      .join(),
  ).toMatch(/Terminal.*never entered/);
});
