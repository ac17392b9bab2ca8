import { expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { ingestText } from '../../src/rtl/ingest.js';

test.each([
  ['only prints', '$display(q);', 'rising'],
  ['holds a register', 'late <= q;', 'both'],
])('a falling-edge process that %s (%s) leaves the clock on: %s', async (_, statement, edge) => {
  const source = `module m (input clk, d, output logic q, late);
    always_ff @(posedge clk) q <= d;
    always_ff @(negedge clk) ${statement}
  endmodule`;
  const { modules } = await ingestText(source, 'm.sv', createContext());
  expect(modules[0]!.clocks).toEqual([{ name: 'clk', edge }]);
});

const RESETS = 'q <= 0;';
const WORKS = 'q <= d;';

test.each([
  ['main_rst', 'main_rst', RESETS, WORKS, 'high'],
  ['in_reset', 'in_reset', RESETS, WORKS, 'high'],
  ['main_rst', 'main_rst', RESETS, 'q <= 1;', 'high'],
  ['rst_in', 'rst_in', RESETS, WORKS, 'high'],
  ['rst_b', 'rst_b', RESETS, WORKS, 'high'],
  ['rst', '!rst', WORKS, RESETS, 'high'],
  ['rst', "rst == 1'b0", WORKS, RESETS, 'high'],
  ['rst', '!rst', RESETS, WORKS, 'low'],
  ['rst_n', 'rst_n', WORKS, RESETS, 'low'],
  ['rst_n', "rst_n == 1'b1", WORKS, RESETS, 'low'],
  ['rst_n', '!rst_n', 'q <= d;', 'q <= 1;', 'low'],
  ['nreset', 'nreset', 'q <= 1;', RESETS, 'low'],
])('%s in "if (%s) %s else %s" is active %s', async (name, condition, first, second, polarity) => {
  const source = `module m (input clk, ${name}, d, output logic q);
    always_ff @(posedge clk) if (${condition}) ${first} else ${second}
  endmodule`;
  const { modules } = await ingestText(source, 'm.sv', createContext());
  expect(modules[0]!.resets).toEqual([{ name, polarity, asynchronous: false, clock: 'clk' }]);
});
